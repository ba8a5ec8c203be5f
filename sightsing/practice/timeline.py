"""Marks over time, laid out for a plot. Places are percentages of its width and height, from the top left."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from assessment.policy import Scale
from assessment.report import Marks
from sightsing.takes.models import Take

_TREND_TAKES = 5


@dataclass(frozen=True)
class Dot:
    take: Take
    marks: Marks
    x: float
    y: float
    is_apart: bool = False
    """Its marks are on another scale than the latest, so trends and averages leave it out."""


@dataclass(frozen=True)
class Timeline:
    dots: tuple[Dot, ...]
    """Overall marks, oldest first."""
    trends: dict[str, list[tuple[float, float, float, float]]]
    """For "pitch" and "rhythm", the strokes (x1, y1, x2, y2) of a running mean."""

    @property
    def scale_apart(self) -> Scale | None:
        return next((dot.take.scale for dot in self.dots if dot.is_apart), None)


def timeline_of(marked: Sequence[tuple[Take, Marks]]) -> Timeline:
    """Takes are spaced evenly, so that a week's holiday does not squeeze a lesson's takes into one blot."""
    alike = (None, next((take.scale for take, _marks in reversed(marked) if take.scale), None))
    dots = tuple(
        Dot(take, marks, round(100 * (index + 0.5) / len(marked), 2), 100 - marks.overall, take.scale not in alike)
        for index, (take, marks) in enumerate(marked)
    )
    pitch = [(dot.x, dot.marks.pitch) for dot in dots if not dot.is_apart]
    rhythm = [(dot.x, dot.marks.rhythm) for dot in dots if not dot.is_apart and dot.marks.rhythm is not None]
    return Timeline(dots, {"pitch": _trend(pitch), "rhythm": _trend(rhythm)})


def _trend(marks: Sequence[tuple[float, int]]) -> list[tuple[float, float, float, float]]:
    points = [
        (x, round(100 - fmean(mark for _, mark in marks[: index + 1][-_TREND_TAKES:]), 1))
        for index, (x, _) in enumerate(marks)
    ]
    return [(*start, *end) for start, end in pairwise(points)]
