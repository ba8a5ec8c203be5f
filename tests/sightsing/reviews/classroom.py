"""Attempts with known errors, stored as a worker stores them."""

from dataclasses import replace

from django.utils import timezone

from assessment.grading.classifier import Classifier, Gamma
from assessment.grading.marks import marks_of
from assessment.policy import Policy
from assessment.remarks import remark
from assessment.report import Curve, NoteReport, Report, SungNote
from sightsing.classes.models import Assignment, Attempt, Class
from sightsing.inference.leases import Lease
from sightsing.reviews.models import Review
from sightsing.takes.models import State, Take, policy_to_json

CLASSIFIER = Classifier(Gamma(1.3, 0.35), Gamma(3.5, 0.7), prior=0.6, sharpness=2.0)
POLICY = Policy(scale="points")
_ERRORS = {".": 0.1, "?": 1.1, "n": 1.45, "x": 4.0, "!": 2.0}
_UNSUNG, _UNKNOWN = CLASSIFIER.verdict(0.02), replace(CLASSIFIER.verdict(0.5), counted=False)
_UNHEARD = {
    "-": (_UNSUNG, _UNSUNG, _UNSUNG),
    "_": (_UNSUNG, replace(_UNSUNG, counted=False), replace(_UNSUNG, counted=False)),
    "~": (_UNKNOWN, _UNKNOWN, _UNKNOWN),
    "=": (_UNKNOWN, replace(_UNKNOWN, counted=True), _UNKNOWN),
}


def add_assignment(teacher, version, *students, name="Choir", **rules):
    group = Class.objects.create(name=name)
    group.teachers.add(teacher)
    group.students.add(*students)
    return Assignment.objects.create(group=group, set_by=teacher, title=f"{name}, week 1", version=version, **rules)


def report_of(signs, *, warned=False, policy=POLICY):
    """A note's pitch is right (.), doubtful (?), a near miss (n) or wrong (x), or else has the error that is given.

    A doubt may also be too far out for a near miss (!), so that a vote against it costs marks.
    Or the note came after a stop (-), was skipped (_), was hard to hear (~), or ran into the one before (=).
    """
    fine, notes, sung = CLASSIFIER.judge(deviation=0.01, error=0.1, doubt=0), [], []
    for index, sign in enumerate(signs):
        if sign in _UNHEARD:
            notes.append(NoteReport(None, *_UNHEARD[sign]))
            continue
        error = _ERRORS.get(sign, sign)
        pitch = CLASSIFIER.judge(deviation=error / 2, error=error, doubt=0, trust=float(sign != "!"))
        notes.append(NoteReport(len(sung), pitch, fine, fine, 60))
        sung.append(SungNote(0.5 + 0.6 * index, 1.05 + 0.6 * index, 60 + error / 2))
    return Report(
        marks=marks_of(notes, sung, policy),
        key_shift=0.0,
        sung=tuple(sung),
        notes=tuple(notes),
        warnings=(remark("noisy"),) if warned else (),
        curve=Curve(0.1, (60.0,) * (6 * len(signs) + 5)),
    )


def add_review(assignment, student, report):
    policy = policy_to_json(assignment.policy)
    take = Take.objects.create(singer=student, version=assignment.version, policy_json=policy, state=State.QUEUED)
    Attempt.objects.create(take=take, assignment=assignment)
    Lease(take.id, 0).finish(report, timezone.now())
    return Review.objects.get(take=take)
