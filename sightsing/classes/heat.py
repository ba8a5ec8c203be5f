"""Where a class goes wrong, from each student's counted attempt as it stands after the teachers' votes."""

from collections.abc import Sequence
from dataclasses import dataclass

from assessment.report import NoteReport, Report
from scores.melody import Note
from sightsing.classes.gradebook import Tally
from sightsing.classes.models import Assignment
from sightsing.practice.skills import Accuracy, accuracies, weakest_first
from sightsing.takes.faults import is_missed, timing_of
from sightsing.takes.models import Take
from sightsing.takes.naming import note_name

_LISTED = 5


@dataclass(frozen=True)
class Spot:
    """One note of the melody, with how many students had each fault there. "Not sure" is no fault."""

    note: int
    bar: int
    name: str
    ids: tuple[str, ...]
    wrong: int
    """In any way."""
    pitch: int
    flat: int
    sharp: int
    rhythm: int
    missed: int


@dataclass(frozen=True)
class HeatMap:
    students: int
    """Who sang the assignment's own exercise, in any key."""
    spots: tuple[Spot, ...]
    """Empty where each student has a tune of their own."""
    skills: tuple[Accuracy, ...]

    @property
    def hardest(self) -> list[Spot]:
        return sorted((spot for spot in self.spots if spot.wrong), key=lambda spot: -spot.wrong)[:_LISTED]

    @property
    def weakest(self) -> tuple[Accuracy, ...]:
        return weakest_first(self.skills)[:_LISTED]


def heat_map_of(assignment: Assignment, column: Tally) -> HeatMap:
    counted = [each.counted.take_id for each in column.standings if each.counted and each.grade is not None]
    takes = Take.objects.filter(id__in=counted).for_teacher().select_related("version__tune")
    sung = [(take, report) for take in takes if (report := take.shown_report) and report.notes]
    same = [report for take, report in sung if _is_the_exercise(take, assignment)]
    notes = assignment.version.melody.notes if assignment.version and same else ()
    return HeatMap(
        students=len(same),
        spots=tuple(_spot(index, note, same) for index, note in enumerate(notes)),
        skills=accuracies((take.version.melody, report) for take, report in sung),
    )


def _is_the_exercise(take: Take, assignment: Assignment) -> bool:
    written = take.version.tune.moved_from_id if hasattr(take.version, "tune") else take.version_id
    return written is not None and written == assignment.version_id


def _spot(index: int, note: Note, reports: Sequence[Report]) -> Spot:
    sung = [(r.notes[index], r) for r in reports if not is_missed(r.notes[index])]
    missed = len(reports) - len(sung)
    off = [each.pitch.deviation or 0 for each, _report in sung if each.pitch.verdict == "incorrect"]
    return Spot(
        note=index,
        bar=note.bar,
        name=note_name(note, ""),
        ids=note.ids,
        wrong=missed + sum(each.pitch.verdict == "incorrect" or _is_mistimed(each, report) for each, report in sung),
        pitch=len(off),
        flat=sum(semitones < 0 for semitones in off),
        sharp=sum(semitones > 0 for semitones in off),
        rhythm=sum(_is_mistimed(each, report) for each, report in sung),
        missed=missed,
    )


def _is_mistimed(note: NoteReport, report: Report) -> bool:
    is_timed = report.marks is not None and report.marks.rhythm is not None
    return is_timed and timing_of(note) == "incorrect"
