"""Which bars of a take most need another go."""

from collections import defaultdict

from assessment.report import NoteReport, Report
from scores.melody import Melody
from sightsing.takes.faults import is_missed, timing_of
from sightsing.takes.models import Take

_BARS = 2
_WRONG_PITCH, _OTHER_FAULT = 1.0, 0.4


def bars_to_drill(take: Take) -> tuple[int, int] | None:
    """None where there is nothing to single out, or where the take's terms allowed no practice."""
    if hasattr(take, "sung_with") and not take.sung_with.may_practise:
        return None
    report = take.shown_report
    return weakest_bars(take.version.melody, report) if report and report.marks else None


def weakest_bars(melody: Melody, report: Report) -> tuple[int, int] | None:
    """The first and last printed numbers. A doubt is not a fault, and the whole tune is not a drill."""
    timed = report.marks is not None and report.marks.rhythm is not None
    faults = [_fault(judged, timed=timed) for judged in report.notes]
    by_bar: dict[int, float] = defaultdict(float)
    for note, fault in zip(melody.notes, faults, strict=True):
        by_bar[note.bar] += fault
    if not any(faults):
        return None
    bars = sorted(by_bar)
    runs = (bars[at : at + _BARS] for at in range(max(len(bars) - _BARS, 0) + 1))
    run = max(runs, key=lambda run: sum(by_bar[bar] for bar in run))
    first, last = run[0], run[-1]
    # A drill gives away its first note. If that was the wrong one, it is the way into it that needs the work.
    opening = next(index for index, note in enumerate(melody.notes) if note.bar == first)
    if opening and faults[opening]:
        first = min(first, melody.notes[opening - 1].bar)
    return None if (first, last) == (bars[0], bars[-1]) else (first, last)


def _fault(note: NoteReport, *, timed: bool) -> float:
    if note.pitch.verdict == "incorrect":
        return _OTHER_FAULT if is_missed(note) else _WRONG_PITCH
    return _OTHER_FAULT if timed and timing_of(note) == "incorrect" else 0.0
