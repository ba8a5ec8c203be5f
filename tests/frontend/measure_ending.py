"""Prints how the recorder ends real takes: `python -m tests.frontend.measure_ending DATA_DIR train|dev`."""

import csv
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import soxr
from scipy.signal import fftconvolve

from assessment.audio import read_audio
from scores.reading import read_score
from tests.frontend.replaying import RATE, Recording, Singing, habits, replay, written_of

SOON_S = 5.5
_NEIGHBOUR_DB = -12
_KITCHEN_DB = -15


def takes_in(folder: Path) -> Iterator[Singing]:
    """A folder without scores has them made from its labels."""
    batch = folder / "takes.csv"
    rows = csv.DictReader(batch.read_text().splitlines()) if batch.exists() else None
    for row in rows or ({"audio": path.name} for path in sorted(folder.glob("*.flac"))):
        labels = np.loadtxt((folder / row["audio"]).with_suffix(".notes.csv"), delimiter=",", skiprows=1)
        if "score" in row:
            written = written_of(read_score((folder / row["score"]).read_bytes(), name=row["score"]).melody)
        else:
            starts = labels[:, 0] - labels[0, 0]
            written = np.c_[starts, [*starts[1:], labels[-1, 1] - labels[0, 0]], labels[:, 2].round()]
        yield Singing(_read(folder / row["audio"]), labels[:, :2], written)


def recordings_in(data: Path, split: str) -> Iterator[dict[str, Recording]]:
    """For each take, its habits, and the same take in company."""
    room = _read(data / "rooms" / ("studio.flac" if split == "train" else "seminar-room.flac"))
    kitchen = _read(data / "rooms/kitchen-noise.flac")
    rng = np.random.default_rng(0)
    for name in ("ssvd", "pjs", "vocalset"):
        for singing in takes_in(data / name / split):
            found = habits(singing, rng)
            thinking, level = found["Thinks for 4 s before the last two"], singing.samples.std()
            neighbour = fftconvolve(singing.samples, room)[: len(singing.samples)]
            found["Thinks, with the same tune next door"] = _beside(thinking, neighbour, level, _NEIGHBOUR_DB)
            found["Thinks, in kitchen noise"] = _beside(thinking, kitchen, level, _KITCHEN_DB)
            yield found


def _beside(recording: Recording, sound: np.ndarray, level: float, gain_db: float) -> Recording:
    endless = np.resize(sound, len(recording.samples))
    return replace(recording, samples=recording.samples + endless * level / sound.std() * 10 ** (gain_db / 20))


def _read(path: Path) -> np.ndarray:
    audio = read_audio(path)
    return soxr.resample(audio.samples, audio.rate, RATE)


def main(data: Path, split: str) -> None:
    waits_s = defaultdict(list)
    for found in recordings_in(data, split):
        for habit, outcome in zip(found, replay(found.values()), strict=True):
            waits_s[habit].append(outcome.wait_s)
    print(f"| The singer | Cut off | Stopped within {SOON_S} s | Median wait, s |\n|---|---|---|---|")
    for habit, found_s in waits_s.items():
        waits = np.array(found_s)
        soon = np.mean((waits >= 0) & (waits <= SOON_S))
        print(f"| {habit} | {np.sum(waits < 0)} of {len(waits)} | {soon:.0%} | {np.median(waits):.1f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
