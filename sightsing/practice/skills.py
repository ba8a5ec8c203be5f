"""How well a singer does with each interval, scale degree and rhythm."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from assessment.report import NoteReport, Outcome, Report
from scores.melody import Melody
from scores.skills import SKILLS, note_skills, skill_label
from sightsing.takes.faults import is_missed, timing_of

_FEWEST_NOTES = 4
_SECURE = 0.9
_PRIOR_NOTES, _PRIOR_SHARE = 4, 0.85  # So that 2 right of 4 does not outrank 22 of 40.


@dataclass(frozen=True)
class Accuracy:
    skill: str
    right: int
    judged: int

    @property
    def label(self) -> str:
        return skill_label(self.skill)

    @property
    def percent(self) -> int:
        return round(100 * self.right / self.judged)

    @property
    def is_early(self) -> bool:
        """Too few notes to say."""
        return self.judged < _FEWEST_NOTES


def accuracies(sung: Iterable[tuple[Melody, Report]]) -> tuple[Accuracy, ...]:
    """For each skill that was met, in the order for a chart. "Not sure" counts neither way."""
    tally = Counter(pair for melody, report in sung for pair in _outcomes(melody, report))
    counted = ((skill, tally[skill, "correct"], tally[skill, "incorrect"]) for skill in SKILLS)
    return tuple(Accuracy(skill, right, right + wrong) for skill, right, wrong in counted if right + wrong)


def weakest_first(found: Sequence[Accuracy]) -> tuple[Accuracy, ...]:
    """Those that need work."""
    weak = [each for each in found if not each.is_early and each.right / each.judged < _SECURE]
    return tuple(sorted(weak, key=lambda a: (a.right + _PRIOR_NOTES * _PRIOR_SHARE) / (a.judged + _PRIOR_NOTES)))


def _outcomes(melody: Melody, report: Report) -> Iterator[tuple[str, Outcome]]:
    timed = report.marks is not None and report.marks.rhythm is not None
    before = None
    for skills, note in zip(note_skills(melody), report.notes, strict=True):
        if not is_missed(note):  # Stopping early says nothing about the intervals that were still to come.
            yield skills.degree, note.pitch.verdict
            # From a wrong or missing note, the singer faced some other interval than the written one.
            if skills.interval and before and _is_a_fair_start(before):
                yield skills.interval, note.pitch.verdict
            if timed:
                yield skills.rhythm, timing_of(note)
        before = note


def _is_a_fair_start(note: NoteReport) -> bool:
    """Whether it is known to have been sung, and was not wrong."""
    return note.pitch.verdict == "correct" or (note.sung is not None and note.pitch.verdict == "undetermined")
