"""Recordings with their notation, for the attention model. Making them is slow, so they are kept on disk."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from rich.progress import track

from assessment._frames import Floats, working_gain
from assessment.audio import Samples
from assessment.notation._attention_features import listen
from assessment.notation._metres import TICKS
from assessment.notation._rhythm import find_rhythm, written_ends
from assessment.pitch._harmonic import HarmonicTracker
from assessment.synthesis._amateur import sing_loosely
from assessment.training._corpus import Clip, Corpus
from assessment.training._rooms import degrade
from assessment.transcription._measuring import frames_of
from assessment.transcription._note_network import NetworkTranscriber
from scores.generator import generate
from scores.voices import VOICES

_TUNES = 200
_FIRST_TUNE_SEED = 1_000_000  # Evaluation's tunes have small seeds.


@dataclass(frozen=True, eq=False)
class Dictation:
    heard: Samples
    notes: Floats
    """Rows of onset and offset in seconds, sung pitch, and the ticks where the written note starts and ends."""
    tempo_bpm: float


def dictations(corpus: Corpus, cache: Path, *, seed: int, tunes: int = _TUNES) -> list[Dictation]:
    """The real takes, and then the synthetic tunes."""
    models = HarmonicTracker(torch.device("cpu")), NetworkTranscriber(torch.device("cpu"))
    made, ears = [], "-".join(model.version for model in models)
    for number in track(range(len(corpus.takes) + tunes), "Listening"):
        stored = cache / f"dictation-{ears}-{seed}-{number}.npz"
        if not stored.exists():
            rng = np.random.default_rng([seed, 2, number])
            samples, notes, tempo_bpm = _real(corpus.takes[number]) if number < len(corpus.takes) else _synthetic(rng)
            samples = degrade(samples, corpus, rng) if rng.random() < 0.3 else samples
            heard = listen(samples * np.float32(working_gain(samples)), *models)
            np.savez(partial := cache / "dictation.npz", heard=heard, notes=notes, tempo_bpm=tempo_bpm)
            partial.replace(stored)
        with np.load(stored) as saved:
            made.append(Dictation(saved["heard"], saved["notes"], float(saved["tempo_bpm"])))
    return made


def _real(take: Clip) -> tuple[Samples, Floats, float]:
    """The values are model-labelled, by the quantiser from SSVD's onsets. The pitch is CREPE's, or NaN."""
    assert take.notes is not None
    onsets_s, offsets_s = take.notes.T
    rhythm = find_rhythm(onsets_s)
    curves = [take.midi[frames_of(*note)] for note in take.notes]
    pitches = [np.nanmedian(curve) if np.isfinite(curve).any() else np.nan for curve in curves]
    labels = np.array([pitches, rhythm.ticks, written_ends(rhythm, onsets_s, offsets_s)], dtype=float)
    return take.samples, np.hstack([take.notes, labels.T]), rhythm.tempo_bpm


def _synthetic(rng: np.random.Generator) -> tuple[Samples, Floats, float]:
    voice = list(VOICES.values())[rng.integers(len(VOICES))]
    melody = generate(int(rng.integers(1, 9)), _FIRST_TUNE_SEED + int(rng.integers(10**9)), bars=8, voice=voice).melody
    tempo_bpm = melody.tempo_bpm * rng.uniform(0.85, 1.35)
    audio, sung = sing_loosely(melody, tempo_bpm, rng)
    ticks = np.round([(TICKS * note.beat, TICKS * (note.beat + note.beats)) for note in melody.notes])
    return audio.samples, np.column_stack([sung, ticks]), tempo_bpm
