"""Fits the shipped verdicts. Schramm's expert votes are not public, so votes come by rule from SSVD's training takes.

Those takes have no scores. Each labelled note is given a true error, drawn from a fixed spread. The classifier is
shown that error plus the real difference between the engine's measurement and the label. The votes go by the true
error alone: a pitch is right within 50 cents, and five voters allow a start or an end 0.7 to 1.3 tolerances.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
from rich.progress import track

from assessment._frames import Floats, fold_octaves
from assessment.audio import read_audio
from assessment.engine import Engine
from assessment.evaluation._datasets import corrected, read_labels
from assessment.grading._fitting import fit_classifier
from assessment.grading._judging import EDGE_DOUBT_S, PITCH_TOLERANCE
from assessment.grading._timing import SHORTFALL_TOLERANCE
from assessment.grading.classifier import Classifier, Standard

_A_SEMITONE_OUT = ("man", "1252", "4380")
_STUB_S = 0.05  # Eighteen labels end 30 ms into a note that goes on.
_COMMITTEE = np.linspace(0.7, 1.3, 5)
_ONSET_TOLERANCE_S = 0.15  # A quarter of a beat at 100 beats a minute.
_USUALLY_HELD = 0.76  # The share of its written length that the median note lasts.
_DRAWS = 20
_THRESHOLD = 0.63


def fit(data: Path, *, seed: int = 0) -> Standard:
    engine, rows = Engine(device="cpu"), []
    paths = [
        path for path in sorted((data / "ssvd" / "train").glob("*.flac")) if not path.name.startswith(_A_SEMITONE_OUT)
    ]
    if not paths:
        raise ValueError(f"There are no training takes in {data / 'ssvd' / 'train'}.")
    for path in track(paths, "Transcribing"):
        labels = corrected(read_labels(path))
        for note in engine.transcribe(read_audio(path)):
            onset, offset, pitch = labels[np.abs(labels[:, 0] - note.onset).argmin()]
            if abs(onset - note.onset) < 0.15 and offset - onset > _STUB_S:
                rows.append(
                    (note.pitch - pitch, note.pitch_doubt, note.onset - onset, note.offset - offset, offset - onset)
                )
    pitch_off, pitch_doubt, onset_off, offset_off, length = np.tile(np.array(rows).T, _DRAWS)
    rng = np.random.default_rng(seed)
    edge_doubt = np.full(len(length), EDGE_DOUBT_S / _ONSET_TOLERANCE_S)
    breath = SHORTFALL_TOLERANCE * length / _USUALLY_HELD
    return Standard(
        pitch=_fit(fold_octaves(pitch_off) / PITCH_TOLERANCE, pitch_doubt / PITCH_TOLERANCE, np.ones(1), rng),
        onset=_fit((onset_off - np.roll(onset_off, 1)) / _ONSET_TOLERANCE_S, edge_doubt, _COMMITTEE, rng),
        offset=_fit(offset_off / breath, EDGE_DOUBT_S / (breath + EDGE_DOUBT_S), _COMMITTEE, rng),
    )


def _fit(mismeasured: Floats, doubts: Floats, committee: Floats, rng: np.random.Generator) -> Classifier:
    """Everything is in tolerances. The spread makes about seven notes in ten right, as in real takes."""
    true = rng.standard_normal(len(doubts)) * rng.choice([0.6, 1.5, 4], len(doubts), p=[0.6, 0.25, 0.15])
    right = (np.abs(true)[:, None] <= committee).mean(axis=1)
    return replace(fit_classifier(np.abs(true + mismeasured), doubts, right), threshold=_THRESHOLD)
