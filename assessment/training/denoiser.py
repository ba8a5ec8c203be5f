"""Trains the U-Net on voices mixed with MIR-1K's accompaniments, made chords and metronome clicks."""

from functools import partial
from pathlib import Path

import numpy as np
import soxr
import torch

from assessment import separation
from assessment._frames import RATE, Floats, midi_to_hz, working_gain
from assessment.training import _rooms, _voices
from assessment.training._corpus import Corpus
from assessment.training._loop import Example, Schedule, fit
from assessment.training._voices import LENGTH

STEPS = 1750
_CROP_FRAMES = 96


def train(corpus: Corpus, checkpoint: Path, *, steps: int = STEPS, seed: int = 0) -> torch.nn.Module:
    torch.manual_seed(seed)
    network = separation._UNet()
    schedule = Schedule(steps, batch=8, fresh=2, rate=5e-3, seed=seed)
    fit(network, partial(_example, corpus), partial(_loss, network), schedule, checkpoint)
    return network.half()


def _example(corpus: Corpus, rng: np.random.Generator) -> Example:
    voice, rest = _voice(corpus, rng), np.zeros(LENGTH)
    level = _rooms._rms(voice) + 0.01
    if rng.random() < 0.8:
        rest += _rooms._at_level(_accompaniment(corpus, rng), level, rng.triangular(-20, -2, 6))
    if rng.random() < 0.3:
        rest += _rooms._at_level(_rooms._metronome(LENGTH, rng), level, rng.uniform(-22, -3))
    if rng.random() < 0.2:
        rest += _rooms._at_level(_rooms._hiss(LENGTH, rng), level, rng.uniform(-40, -15))
    if rng.random() < 0.05:
        voice = np.zeros(LENGTH)
    mixture = (voice + rest).astype(np.float32)
    gain = working_gain(mixture) * 10 ** (rng.triangular(-14, 0, 3) / 20)
    sounds = (torch.tensor(sound * gain, dtype=torch.float32) for sound in (mixture, voice))
    return tuple(separation._bands(separation._spectra(sound)).numpy() for sound in sounds)


def _voice(corpus: Corpus, rng: np.random.Generator) -> Floats:
    draw = rng.random()
    clips = corpus.songs if draw < 0.42 else corpus.takes
    clip = _voices.excerpt(clips[rng.integers(len(clips))], rng, semitones=4) if draw < 0.9 else _voices.synthetic(rng)
    voice: Floats = clip.samples
    if rng.random() < 0.25:
        voice = voice + _rooms._at_level(
            _rooms.reverberation(voice, corpus, rng), _rooms._rms(voice), rng.uniform(-20, -4)
        )
    return _rooms._microphone(voice, rng)


def _accompaniment(corpus: Corpus, rng: np.random.Generator) -> Floats:
    """There are few accompaniments, so each is heard in many keys and colours, and at times two together."""
    music = np.zeros(LENGTH)
    for _ in range(rng.choice([1, 2], p=[0.75, 0.25])):
        if rng.random() < 0.12:
            part = _chords(rng)
        else:
            whole, speed = corpus.accompaniments[rng.integers(len(corpus.accompaniments))], 2 ** rng.uniform(-0.5, 0.6)
            stretch = np.resize(np.roll(whole, rng.integers(len(whole))), int(LENGTH * speed) + 10)
            part = soxr.resample(stretch, speed * RATE, RATE, "LQ")[:LENGTH]
        music += _rooms._at_level(part, 1, rng.uniform(-6, 0))
    return _rooms.coloured(music, rng.normal(0.5, 1.5), 3, rng)


def _chords(rng: np.random.Generator) -> Floats:
    """Struck strings, like the piano in a choir's rehearsal."""
    track, beat = np.zeros(LENGTH), int(rng.uniform(0.35, 1.1) * RATE)
    times, orders = np.arange(int(beat * rng.uniform(1, 1.6)), dtype=np.float32) / RATE, np.arange(1, 8)
    levels = (rng.lognormal(0, 0.5, 7) / orders ** rng.uniform(0.7, 2)).astype(np.float32)[:, None]
    decays = np.exp(-times * (rng.uniform(1.5, 5) * np.sqrt(orders)).astype(np.float32)[:, None])
    envelopes = levels * decays * np.minimum(times[::-1] / 0.05, 1)
    for at in range(rng.integers(beat), LENGTH, beat):
        for midi in rng.uniform(40, 62) + rng.choice([0, 3, 7, 12, 16, 19], rng.integers(2, 5), replace=False):
            speeds = (2 * np.pi * midi_to_hz(midi) * orders).astype(np.float32)
            _rooms._add(track, (envelopes * np.sin(speeds[:, None] * times)).sum(axis=0), at)
    return track


def _loss(network: torch.nn.Module, mixture: torch.Tensor, voice: torch.Tensor) -> torch.Tensor:
    start = int(torch.randint(mixture.shape[1] - _CROP_FRAMES, ()))
    mixture, voice = (part[:, start : start + _CROP_FRAMES] for part in (mixture, voice))
    found, voice = network(mixture) * mixture, voice.minimum(mixture)
    return 200 * (found - voice).abs().mean() + 20 * ((found + 1e-4).sqrt() - (voice + 1e-4).sqrt()).abs().mean()
