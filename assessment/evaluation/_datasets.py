"""Reads the public datasets, from the folder layout that docs/accuracy.md describes."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from assessment._frames import HOP, RATE, Floats, at_working_rate, hz_to_midi, midi_to_hz
from assessment.audio import Audio, Samples, read_audio
from assessment.policy import Policy
from scores.melody import Melody
from scores.reading import read_melody

_SSVD_SHARP_HZ = 4.3
MISALIGNED = ("100400", "102644", "65898")
"""Takes whose alignment labels number the sung notes in order, although the singer added or left out a note."""


@dataclass(frozen=True, eq=False)
class LabelledTake:
    name: str
    audio: Audio
    labels: Floats
    """Rows of onset, offset and pitch."""
    aligned: Floats
    """Rows of onset, pitch and place in the score, which is -1 for an extra note."""
    melody: Melody
    policy: Policy


@dataclass(frozen=True, eq=False)
class GradedTake:
    audio: Audio
    melody: Melody
    grades: tuple[float, ...]
    """Each expert's, from 1 to 4."""

    @property
    def grade(self) -> float:
        return float(np.mean(self.grades))


def read_labels(audio_path: Path) -> Floats:
    return _table(audio_path.with_suffix(".notes.csv"))


def corrected(labels: Floats) -> Floats:
    """SSVD's pitch labels lie about 4.3 Hz above the sung pitch."""
    return np.column_stack([labels[:, :2], true_pitch(labels[:, 2])])


def true_pitch(label: Floats) -> Floats:
    return hz_to_midi(midi_to_hz(label) - _SSVD_SHARP_HZ)


def ssvd(data: Path) -> list[LabelledTake]:
    folder = data / "ssvd" / "dev"
    rows = _rows(folder / "takes.csv")
    melodies = {name: read_melody(folder / name) for name in {row["score"] for row in rows}}
    takes = []
    for row in rows:
        path = folder / row["audio"]
        policy = Policy(key="written", rhythm="ignore" if row["rhythm"] == "ignore" else "free")
        aligned = _table(path.with_suffix(".alignment.csv"))
        takes.append(
            LabelledTake(path.stem, read_audio(path), read_labels(path), aligned, melodies[row["score"]], policy)
        )
    return takes


def note_for_note(folder: Path) -> list[LabelledTake]:
    """The takes of PJS or VocalSet, which have one label for each written note. They get the default policy."""
    takes = []
    for row in _rows(folder / "takes.csv"):
        path = folder / row["audio"]
        labels, melody = read_labels(path), read_melody(folder / row["score"])
        if len(labels) != len(melody.notes):
            raise ValueError(f"{path} has {len(labels)} labels, but its score has {len(melody.notes)} notes.")
        aligned = np.column_stack([labels[:, 0], labels[:, 2], np.arange(len(labels))])
        takes.append(LabelledTake(path.stem, read_audio(path), labels, aligned, melody, Policy()))
    return takes


def room(data: Path, name: str) -> Samples:
    return at_working_rate(read_audio(data / "rooms" / f"{name}.flac"))


def mir1k(data: Path) -> list[Path]:
    """The clips of the two singers that training never hears."""
    return sorted(path for singer in ("amy", "titon") for path in (data / "mir1k").glob(f"{singer}_*.flac"))


def mast(data: Path) -> list[GradedTake]:
    """MAST holds only pitch curves, so each is sounded as a tone of six harmonics."""
    rows = _rows(data / "mast" / "grades.csv")
    melodies = {name: read_melody(data / "mast" / name) for name in {row["score"] for row in rows}}
    with np.load(data / "mast" / "f0.npz") as curves:
        return [
            GradedTake(
                _tone(curves[row["take"]].astype(float)),
                melodies[row["score"]],
                tuple(float(grade) for name, grade in row.items() if name.startswith("expert") and grade),
            )
            for row in rows
        ]


def _tone(hz: Floats) -> Audio:
    frames, voiced = np.arange(len(hz) * HOP) / HOP, np.flatnonzero(hz > 0)
    phase = 2 * np.pi * np.cumsum(np.interp(frames, voiced, hz[voiced])) / RATE
    tone = sum(np.sin(order * phase) / order for order in range(1, 7))
    return Audio((0.2 * tone * np.interp(frames, np.arange(len(hz)), hz > 0)).astype(np.float32), RATE)


def _table(path: Path) -> Floats:
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))
