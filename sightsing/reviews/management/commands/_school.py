"""A large made-up school, to time pages against."""

import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from django.core.files.base import ContentFile
from django.db import connection, models, transaction
from django.utils import timezone

from assessment.grading.classifier import shipped_standard
from assessment.grading.marks import marks_of
from assessment.policy import Policy
from assessment.report import Curve, NoteReport, Report, SungNote
from scores.melody import Melody
from sightsing.accounts.models import Role, User
from sightsing.classes.models import Assignment, Attempt, Class
from sightsing.exercises.library import add_exercise
from sightsing.reviews.intake import work_out
from sightsing.reviews.models import Review
from sightsing.takes.models import State, Take, policy_to_json

_STUDENTS, _ASSIGNMENTS, _ATTEMPTS = 30, 20, 2
_UNREVIEWED = 2  # The newest assignments of each class.
_CLASSES_A_TEACHER = 6
_POLICY = Policy(scale="points")
_TUNE = b"X:1\nT:Scales\nM:4/4\nL:1/4\nQ:1/4=100\nK:C\nCDEF|GAG2|FEDE|C4|EFGE|FED2|GFED|C4|]\n"


@dataclass(frozen=True)
class School:
    admin: User
    teacher: User
    group: Class
    """One of the teacher's."""


@transaction.atomic
def fill(takes: int) -> School:
    """Whole classes, until there are that many takes. Each has a full-sized report and a review, and no sound."""
    admin = User.objects.create(username="admin", role=Role.ADMIN)
    version, now = add_exercise(admin, ContentFile(_TUNE, "scales.abc")), timezone.now()
    report = _report(version.melody)
    take = Take(version=version, policy_json=policy_to_json(_POLICY), state=State.GRADED, report_json=report.to_json())
    review = Review(take=take)
    work_out(review, {})
    take.overall = review.grade

    count = -(-takes // (_STUDENTS * _ASSIGNMENTS * _ATTEMPTS))
    teachers = [
        User.objects.create(username=f"teacher{first}", role=Role.TEACHER)
        for first in range(0, count, _CLASSES_A_TEACHER)
    ]
    classes = [_add_class(number, teachers[number // _CLASSES_A_TEACHER]) for number in range(count)]
    rolls = {group: list(group.students.values_list("id", flat=True)) for group in classes}
    rng = np.random.default_rng(0)
    # Week by week, so that a class's takes lie scattered among the others' as they do in a real database.
    for week in range(_ASSIGNMENTS):
        sung_at = now - timedelta(weeks=_ASSIGNMENTS - week)
        done_at = sung_at if week < _ASSIGNMENTS - _UNREVIEWED else None
        set_work = Assignment.objects.bulk_create(
            Assignment(group=group, title=f"Week {week + 1}", version=version, opens_at=sung_at) for group in classes
        )
        sung = [
            (uuid.uuid4(), assignment.id, singer)
            for _attempt in range(_ATTEMPTS)
            for singers in zip(*rolls.values(), strict=True)
            for assignment, singer in zip(set_work, singers, strict=True)
        ]
        take.created_at = review.created_at = sung_at
        review.accepted_at = review.released_at = done_at
        _insert_copies(take, ("id", "singer"), ((pk, singer) for pk, _, singer in sung))
        _insert_copies(Attempt(), ("take", "assignment"), (row[:2] for row in sung))
        marks = zip(sung, rng.integers((40, 0), (101, 16), (len(sung), 2)).tolist(), strict=True)
        _insert_copies(review, ("take", "assignment", "grade", "swing"), ((*row[:2], *pair) for row, pair in marks))
    return School(admin, teachers[0], classes[0])


def _add_class(number: int, teacher: User) -> Class:
    group = Class.objects.create(name=f"Class {number + 1}")
    group.teachers.add(teacher)
    group.students.add(*User.objects.bulk_create(User(username=f"s{number}-{seat}") for seat in range(_STUDENTS)))
    return group


def _report(melody: Melody) -> Report:
    rng, judge = np.random.default_rng(0), shipped_standard().pitch.judge
    sung = tuple(SungNote(0.6 * note.beat, 0.6 * (note.beat + note.beats), note.pitch) for note in melody.notes)
    notes = []
    for index, errors in enumerate(rng.exponential(0.5, (len(sung), 3)).tolist()):
        pitch, onset, offset = (judge(deviation=error / 2, error=error, doubt=0.1) for error in errors)
        notes.append(NoteReport(index, pitch, onset, offset, sung[index].pitch))
    curve = Curve(0.02, tuple(rng.normal(64, 2, round(sung[-1].offset / 0.02)).round(2).tolist()))
    return Report(marks=marks_of(notes, sung, _POLICY), key_shift=0.0, sung=sung, notes=tuple(notes), curve=curve)


def _insert_copies(original: models.Model, varied: tuple[str, ...], rows: Iterable[tuple[Any, ...]]) -> None:
    """Many times quicker than `bulk_create`, which would encode the same report again for every row."""
    meta, quote = original._meta, connection.ops.quote_name
    fields = {field.name: field for field in meta.concrete_fields if not field.generated}
    changing = [fields.pop(name) for name in varied]
    same = [field.get_db_prep_save(getattr(original, field.attname), connection) for field in fields.values()]

    def values() -> Iterator[list[Any]]:
        for row in rows:
            yield [field.get_db_prep_save(value, connection) for field, value in zip(changing, row, strict=True)] + same

    columns = [quote(str(field.column)) for field in (*changing, *fields.values())]
    statement = f"INSERT INTO {quote(meta.db_table)} ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(columns))})"
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(values()))
