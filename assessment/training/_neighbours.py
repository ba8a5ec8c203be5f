"""Another voice across the room, and the singer's own rests and quiet phrases, from which it must be told."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from assessment._frames import HOP, HOP_S, RATE, Floats, working_gain
from assessment.audio import Samples
from assessment.training._corpus import Clip, Corpus
from assessment.training._rooms import coloured, reverberation
from assessment.training._voices import FRAMES, LENGTH

_TIMES = np.arange(FRAMES) * HOP_S
_NEIGHBOUR_DB = (-19, -13, -7)  # The least, the likeliest and the most, against the voice.
_DIRECT_DB = (-15, 3)  # What reaches the microphone straight from the neighbour, against their reverberation.
_QUIET_DB = (-17, -5)
_CLEAR_GAP_S = 0.06


def neighbour(corpus: Corpus, length: int, rng: np.random.Generator) -> Samples:
    """Another singer across the room, to be added to a voice that is at the working level."""
    clips = (corpus.takes, corpus.songs, corpus.words)[rng.choice(3, p=[0.7, 0.2, 0.1])]
    other = clips[rng.integers(len(clips))].samples
    where = (rng.integers(len(other)) + np.arange(length + RATE // 2) * 2 ** rng.uniform(-0.25, 0.4)) % (len(other) - 1)
    below = where.astype(int)
    direct = other[below] + (other[below + 1] - other[below]) * (where - below)
    echo = reverberation(direct, corpus, rng)
    heard = echo + direct * echo.std() / (direct.std() + 1e-9) * 10 ** (rng.uniform(*_DIRECT_DB) / 20)
    heard = coloured(heard[-length:], rng.normal(0, 1), 2, rng)
    return (heard * working_gain(heard) * 10 ** (rng.triangular(*_NEIGHBOUR_DB) / 20)).astype(np.float32)


def with_a_rest(clip: Clip, rng: np.random.Generator) -> Clip:
    """The clip with a run of its notes left unsung, if it has clear gaps to cut at."""
    assert clip.notes is not None
    start_s, stop_s = _phrase(clip.notes, rng, gap_s=_CLEAR_GAP_S)
    kept = clip.notes[(clip.notes[:, 0] < start_s) | (clip.notes[:, 0] > stop_s)]
    return replace(clip, samples=_turned_down(clip.samples, start_s, stop_s, 0), notes=kept)


def with_a_quiet_phrase(clip: Clip, rng: np.random.Generator) -> Clip:
    assert clip.notes is not None
    start_s, stop_s = _phrase(clip.notes, rng, gap_s=0)
    return replace(clip, samples=_turned_down(clip.samples, start_s, stop_s, 10 ** (rng.uniform(*_QUIET_DB) / 20)))


def quieter(clip: Clip, rng: np.random.Generator) -> Clip:
    return replace(clip, samples=clip.samples * np.float32(10 ** (rng.uniform(*_QUIET_DB) / 20)))


def _phrase(notes: Floats, rng: np.random.Generator, *, gap_s: float) -> tuple[float, float]:
    """The start and end of a run of notes that leaves a second of other singing, or an empty one if there is none."""
    gaps = notes[1:, 0] - notes[:-1, 1]
    cuts = np.array([-1, *(notes[:-1, 1] + np.minimum(gaps / 2, 0.15))[gaps >= gap_s], _TIMES[-1] + 1])
    start_s, stop_s = np.sort(rng.choice(cuts, 2, replace=False))
    others = notes[(notes[:, 0] < start_s) | (notes[:, 0] > stop_s)].clip(0, _TIMES[-1])
    return (start_s, stop_s) if np.diff(others).sum() >= 1 else (-2, -2)


def _turned_down(samples: Samples, start_s: float, stop_s: float, gain: float) -> Samples:
    gains = ndimage.uniform_filter1d(np.where((start_s <= _TIMES) & (stop_s > _TIMES), gain, 1.0), 3)
    return samples * np.interp(np.arange(LENGTH) / HOP, np.arange(FRAMES), gains).astype(np.float32)
