"""How well karaoke's marks agree with people's. A take that is refused counts as 0."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from pathlib import Path

import numpy as np

from assessment._frames import Floats
from assessment.audio import Audio, read_audio, read_channels
from assessment.evaluation import _datasets
from assessment.karaoke.engine import Karaoke
from assessment.karaoke.rating import Marks
from assessment.karaoke.reference import Reference
from assessment.karaoke.weights import fit_weights
from scores.melody import Melody

_Figures = Iterator[tuple[str, float]]

_REFUSED = Marks(0, 0, 0, 0)
_MARKS_A_POINT = 20  # PESnQ's judges give up to 5 points.
_MODEL_GRADE = 3.5  # Of MAST's 4. Above it, most of the examiners gave the top grade.


def _judges(karaoke: Karaoke, data: Path) -> _Figures:
    """PESnQ: each singer's mean mark over the phrases, against the judges' mean."""
    folder = data / "pesnq"
    phrases = {path.name: karaoke.prepare(read_channels(path)) for path in sorted(folder.glob("reference/*.flac"))}
    rows = _datasets._rows(folder / "ratings.csv")
    singers = [
        [_marks(karaoke, phrase, read_audio(folder / row["singer"] / file)) for file, phrase in phrases.items()]
        for row in rows
    ]
    names = ("overall", "pitch", "rhythm", "volume")
    ours = {name: np.array([[getattr(take, name) for take in takes] for takes in singers]).mean(1) for name in names}
    theirs = {name: np.array([float(row[name]) for row in rows]) for name in names}
    for name in names:
        yield f"Karaoke and judges, {name}, r", _pearson(ours[name], theirs[name])
    marks, points = ours["overall"], theirs["overall"]
    without_one = [_pearson(np.delete(marks, at), np.delete(points, at)) for at in range(len(rows))]
    yield "Karaoke and judges, overall, lowest r of nine singers", min(without_one)
    yield "Karaoke and judges, overall, highest r of nine singers", max(without_one)
    better = points > points.mean() - points.std()
    yield "Karaoke and judges, overall, without the weak singers, r", _pearson(marks[better], points[better])
    refitted = _weighed_by_the_others(singers, _MARKS_A_POINT * points)
    yield "Karaoke and judges, overall, weights fitted to the other singers, r", _pearson(refitted, points)


def _weighed_by_the_others(singers: Sequence[Sequence[Marks]], grades: Floats) -> Floats:
    """Each singer's mean overall mark, under the weights that best fit the grades of all the other singers."""
    means = []
    for left_out, takes in enumerate(singers):
        others = [(take, float(grades[at])) for at, sung in enumerate(singers) if at != left_out for take in sung]
        weights = fit_weights([take for take, _ in others], [grade for _, grade in others])
        means.append(np.mean([weights.marks(*astuple(take)[:3]).overall for take in takes]))
    return np.array(means)


def _examiners(karaoke: Karaoke, data: Path) -> _Figures:
    """MAST: each melody's best take is the reference for its others. A melody that nobody sang well is left out."""
    by_melody: dict[Melody, list[_datasets.GradedTake]] = defaultdict(list)
    for take in _datasets.mast(data):
        by_melody[take.melody].append(take)
    marks, grades = [], []
    for takes in by_melody.values():
        best, *others = sorted(takes, key=lambda take: -take.grade)
        if best.grade > _MODEL_GRADE:
            reference = karaoke.prepare([best.audio], kind="solo")
            marks += [_marks(karaoke, reference, take.audio).overall for take in others]
            grades += [take.grade for take in others]
    yield "Karaoke and examiners, takes", len(marks)
    yield "Karaoke and examiners, overall, r", _pearson(np.array(marks), np.array(grades))


def _marks(karaoke: Karaoke, reference: Reference, take: Audio) -> Marks:
    return karaoke.rate(reference, take, key="own").marks or _REFUSED


def _pearson(ours: Floats, theirs: Floats) -> float:
    return float(np.corrcoef(ours, theirs)[0, 1])
