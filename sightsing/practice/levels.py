"""The level that a singer can read at sight."""

from collections.abc import Iterable
from typing import NamedTuple

from assessment.policy import Scale

TOP_LEVEL = 8
_IN_A_ROW = 2
_SECURE_PASS_AND_STRUGGLE = {"examiner": (85, 70, 60), "points": (90, 80, 75)}
"""The overall marks that move a level. They are higher in points, where a wrong note costs less."""


class Reading(NamedTuple):
    """A first try at a tune."""

    level: int
    mark: int
    scale: Scale = "examiner"


def level_after(readings: Iterable[Reading | tuple[int, int]], *, start: int = 1) -> int:
    """The level that these readings lead to, oldest first.

    Two secure readings in a row go up a level, and two struggles go down. Passing a harder tune goes halfway to its
    level, as it may have been a familiar one. Failing a harder tune, or sailing through an easier one, says nothing.
    """
    level, run = start, 0
    for tried, mark, scale in (Reading(*reading) for reading in readings):
        secure, passed, struggle = _SECURE_PASS_AND_STRUGGLE[scale]
        if tried > level and mark >= passed:
            level, run = (level + tried + 1) // 2, 0
        if tried == level and mark >= secure:
            run = max(run, 0) + 1
        elif tried <= level and mark < struggle:
            run = min(run, 0) - 1
        elif tried == level:
            run = 0
        if abs(run) == _IN_A_ROW:
            level, run = min(max(level + run // _IN_A_ROW, 1), TOP_LEVEL), 0
    return level
