"""Takes with known verdicts, stored as a worker would store them."""

from datetime import timedelta

from django.core.files.base import ContentFile
from django.utils import timezone

from assessment.policy import Policy
from assessment.report import Marks, NoteReport, Report, SungNote, Verdict
from sightsing.exercises.library import add_exercise
from sightsing.takes.models import State, Take, policy_to_json

_RIGHT, _WRONG, _UNSURE = (
    Verdict("correct", 0.9, 0.0, 0.9),
    Verdict("incorrect", 0.9, 2.0, 0.1),
    Verdict("undetermined", 0.5, 0.5, 0.5),
)
_NOTES = {
    ".": (_RIGHT, _RIGHT, _RIGHT),
    "x": (_WRONG, _RIGHT, _RIGHT),
    "?": (_UNSURE, _UNSURE, _RIGHT),
    "t": (_RIGHT, _WRONG, _RIGHT),
    "-": (_WRONG, _WRONG, _WRONG),
}


def abc_of(notes, *, title="Tune", key="C"):
    return f"X:1\nT:{title}\nM:4/4\nL:1/4\nQ:1/4=100\nK:{key}\n{notes}|]\n".encode()


def add_tune(owner, notes, **header):
    return add_exercise(owner, ContentFile(abc_of(notes, **header), "tune.abc"))


def report_of(melody, verdicts, *, overall=70, timed=True):
    """A sign a note: . is right, x a tone sharp, ? unsure, t out of time, and - unsung. Spaces are for the eye."""
    signs = verdicts.replace(" ", "")
    assert len(signs) == len(melody.notes)
    return Report(
        marks=Marks(overall, overall if timed else None, overall),
        key_shift=0.0,
        sung=tuple(SungNote(note.beat, note.beat + note.beats, note.pitch) for note in melody.notes),
        notes=tuple(NoteReport(None if sign == "-" else at, *_NOTES[sign]) for at, sign in enumerate(signs)),
    )


def add_marked(singer, version, verdicts=None, *, overall=70, scale="examiner"):
    """Each is a minute later than the one before."""
    report = report_of(version.melody, verdicts or "." * len(version.melody.notes), overall=overall)
    return Take.objects.create(
        singer=singer,
        version=version,
        policy_json=policy_to_json(Policy(scale=scale)),
        state=State.GRADED,
        report_json=report.to_json(),
        overall=overall,
        created_at=timezone.now() - timedelta(days=1) + timedelta(minutes=Take.objects.count()),
    )
