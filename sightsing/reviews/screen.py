"""Each note of a review as the teacher's screen needs it: marked as voted, with the machine's view beside the vote."""

from collections import defaultdict
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from django.utils.translation import gettext as _

from assessment.grading.learning_doubts import outlook_of
from assessment.grading.learning_votes import Aspect, Place, doubts_of, judged_aspects, with_verdict
from assessment.report import NoteReport, Outcome, Report, Verdict
from sightsing.accounts.models import User
from sightsing.reviews.decisions import name_of
from sightsing.reviews.history import ASPECT_NAMES
from sightsing.reviews.models import Review, Vote
from sightsing.takes.conditions import aids_of
from sightsing.takes.note_feedback import STATUS_NAMES, NoteFeedback, describe_notes

_Question = Literal["doubt", "slight", "spot"]


@dataclass(frozen=True)
class _Row:
    aspect: Aspect
    verdict: Outcome
    """The machine's, like `words` and `numbers`."""
    words: str
    numbers: str
    question: _Question | None
    """Why the teacher is asked, until somebody votes. A slight doubt can be left, since it hardly moves the grade."""
    mine: bool | None
    others: str


def notes_for(review: Review, teacher: User) -> list[dict[str, Any]]:
    if not review.report.notes:
        return []
    take, votes = review.take, defaultdict(list)
    for vote in review.votes.select_related("teacher"):
        votes[vote.place].append(vote)
    spots = [place for place in review.spot_checks if review.is_waiting and place not in votes]
    questions: dict[Place, _Question] = dict.fromkeys(spots, "spot")
    questions |= dict.fromkeys(doubts_of(review.report, take.policy), "slight")
    questions |= dict.fromkeys(outlook_of(review.report, take.policy).pressing, "doubt")
    machine, voted = (
        describe_notes(take.version.melody, _blinded(report, spots), aids_of(take).syllables, scale=take.scale)
        for report in (review.machine_report, review.report)
    )
    notes = []
    for index, note in enumerate(voted):
        judged, aspects = review.machine_report.notes[index], judged_aspects(take.policy)
        places = [Place(index, aspect) for aspect in aspects if _is_open(review.report.notes[index], aspect)]
        rows = [_row(place, judged, machine[index], questions.get(place), votes[place], teacher) for place in places]
        status = "unsure" if any(row.question for row in rows) else note.status
        marked = replace(note, status=status, status_name=str(STATUS_NAMES[status]))
        notes.append(asdict(marked) | {"rows": [asdict(row) for row in rows], "due_s": _due(judged, note)})
    return notes


def _is_open(voted: NoteReport, aspect: Aspect) -> bool:
    """Whether the screen offers a vote on it. The start of a note that was not heard waits until a teacher hears it."""
    if aspect == "onset":
        return voted.onset.counted or voted.pitch.verdict == "correct"
    return aspect == "pitch" or (voted.onset.counted and voted.offset.counted)


def _blinded(report: Report, spots: list[Place]) -> Report:
    """A spot check that showed the machine's answer would mostly get that answer back."""
    notes = list(report.notes)
    for index, aspect in spots:
        unknown = Verdict("undetermined", 0.5, getattr(notes[index], aspect).deviation, 0.5)
        notes[index] = with_verdict(notes[index], aspect, unknown)
    return replace(report, notes=tuple(notes))


def _row(
    place: Place, judged: NoteReport, note: NoteFeedback, question: _Question | None, votes: list[Vote], teacher: User
) -> _Row:
    line = note.lines[0 if judged.sung is None else list(ASPECT_NAMES).index(place.aspect)]
    words, numbers, verdict = line.words, line.numbers, line.verdict
    if question == "spot":
        words, numbers = _("Spot check"), _("Picked at random. What do you hear?")
    elif judged.sung is None:
        verdict, (words, numbers) = getattr(judged, place.aspect).verdict, _unheard(judged, place.aspect)
    others = [
        (_("%s voted right.") if vote.right else _("%s voted wrong.")) % name_of(vote.teacher)
        for vote in votes
        if vote.teacher != teacher
    ]
    mine = next((vote.right for vote in votes if vote.teacher == teacher), None)
    if others and len({vote.right for vote in votes}) > 1:
        others.append(_("The later vote stands: right.") if votes[-1].right else _("The later vote stands: wrong."))
    return _Row(place.aspect, verdict, words, numbers, question, mine, " ".join(others))


def _unheard(judged: NoteReport, aspect: Aspect) -> tuple[str, str]:
    """The words of a row, and those under them, for a note with no sound of its own."""
    if aspect == "pitch" and not judged.pitch.counted:
        return _("Hard to hear"), _("Was it sung, and in tune?")
    if not getattr(judged, aspect).counted:
        return _("Not measured"), _("It counts only if you vote")
    if aspect == "onset" and judged.pitch.verdict != "incorrect":
        return _("No clear start"), _("Was it sung on time?")
    return _("Not heard"), ""


def _due(judged: NoteReport, note: NoteFeedback) -> tuple[float, float] | None:
    """When the note should have started and ended."""
    if note.start_s is None or note.end_s is None:
        return None
    return round(note.start_s - (judged.onset.deviation or 0), 3), round(note.end_s - (judged.offset.deviation or 0), 3)
