"""Marks on the points scale in a child's words, with all that it takes to check them by counting."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from assessment.grading.marks import Count, Result, count_pitch, count_rhythm, weights_of
from assessment.report import Marks, Report
from scores.melody import Note
from sightsing.takes.models import Take

_MARK_NAMES = {"pitch": gettext_lazy("Pitch"), "rhythm": gettext_lazy("Rhythm"), "dynamics": gettext_lazy("Dynamics")}


@dataclass(frozen=True)
class CountedMark:
    name: str
    words: str
    """Such as: Pitch: 11 right and 1 near miss, of 14 notes."""
    working: str
    """Such as: 11½ points out of 14 makes 82."""
    bars: tuple[tuple[int, tuple[Result, ...]], ...]
    """Each bar's number, with the result of each of its notes, in the order that they are sung."""


@dataclass(frozen=True)
class Points:
    marks: tuple[CountedMark, ...]
    overall: str
    """How the marks make the overall mark."""
    unclear: str
    """What became of the notes that were hard to hear, if there were any."""
    has_uncounted: bool


def points_of(take: Take, report: Report, *, grade: int | None = None) -> Points | None:
    """The count behind a report's marks, or None on another scale. `grade` is the overall mark shown beside it."""
    if take.scale != "points" or report.marks is None or not report.notes:
        return None
    marks, notes, pitch = report.marks, take.version.melody.notes, count_pitch(report.notes)
    counts = [("pitch", pitch, marks.pitch)]
    if marks.rhythm is not None:
        counts.append(("rhythm", count_rhythm(report.notes), marks.rhythm))
    overall = _overall(marks, weights_of(take.policy, has_dynamics=marks.dynamics is not None))
    if grade not in (None, marks.overall):
        overall += " " + _("Your teacher made it %d.") % grade
    return Points(
        marks=tuple(_counted(str(_MARK_NAMES[name]), count, mark, notes) for name, count, mark in counts),
        overall=overall,
        unclear=unclear_in_words(report),
        has_uncounted=any("uncounted" in count.results for _name, count, _mark in counts),
    )


def unclear_in_words(report: Report) -> str:
    """Says how many notes were left out of the pitch mark, on either scale. Empty if none were."""
    unclear = sum(not note.pitch.counted for note in report.notes)
    words = ngettext(
        "%d more note was hard to hear, so it is not counted.",
        "%d more notes were hard to hear, so they are not counted.",
        unclear,
    )
    return words % unclear if unclear else ""


def _counted(name: str, count: Count, mark: int, notes: Sequence[Note]) -> CountedMark:
    working = ngettext(
        "%(points)s point out of %(notes)d makes %(mark)d.",
        "%(points)s points out of %(notes)d makes %(mark)d.",
        math.ceil(count.points),
    )
    bars = groupby(zip(notes, count.results, strict=True), key=lambda pair: pair[0].bar)
    return CountedMark(
        name=name,
        words=_in_words(name, count),
        working=working % {"points": _with_half(count.points), "notes": count.notes, "mark": mark},
        bars=tuple((bar, tuple(result for _note, result in pairs)) for bar, pairs in bars),
    )


def _in_words(name: str, count: Count) -> str:
    right, near, unsure = (count.results.count(result) for result in ("right", "near", "unsure"))
    parts = [ngettext("%d right", "%d right", right) % right]
    if near:
        parts.append(ngettext("%d near miss", "%d near misses", near) % near)
    if unsure:
        parts.append(ngettext("%d not sure", "%d not sure", unsure) % unsure)
    words = ngettext("%(mark)s: %(parts)s, of %(notes)d note.", "%(mark)s: %(parts)s, of %(notes)d notes.", count.notes)
    return words % {"mark": name, "parts": _listed(parts), "notes": count.notes}


def _overall(marks: Marks, weights: dict[str, float]) -> str:
    parts = [
        _("%(percent)s%% of %(mark)d (%(name)s)")
        % {
            "percent": number_format(f"{100 * weight / sum(weights.values()):.3g}"),
            "mark": getattr(marks, name),
            "name": _MARK_NAMES[name].lower(),
        }
        for name, weight in weights.items()
    ]
    return _("Overall: %(parts)s makes %(mark)d.") % {"parts": " + ".join(parts), "mark": marks.overall}


def _listed(parts: Sequence[str]) -> str:
    *first, last = parts
    return _("%(first)s and %(last)s") % {"first": ", ".join(first), "last": last} if first else last


def _with_half(points: float) -> str:
    return f"{int(points) or ''}½" if points % 1 else str(int(points))
