"""Every change that a person makes to a review. Each locks the review, so that two at once are applied in turn."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assessment.grading.learning_votes import Place, verdicts_of
from sightsing.accounts.models import User
from sightsing.reviews.intake import count_votes, settle, start_from, weigh
from sightsing.reviews.models import Change, Kind, Review
from sightsing.reviews.stakes import attempts_like


class Refused(Exception):
    """The message names the cause, and nothing has changed."""


class Overtaken(Refused):
    """Somebody else did something first, which the caller has not seen."""


def vote(review: Review, teacher: User, place: Place, right: bool | None) -> Review:
    """None takes the teacher's vote back."""
    with locked(review) as review:
        verdict = dict(verdicts_of(review.machine_report, review.take.policy)).get(place)
        if verdict is None:
            raise Refused(_("This take has no %(aspect)s to judge at note %(note)d.") % place._asdict())
        votes = review.votes.filter(note=place.note, aspect=place.aspect)
        if right is not None and votes.values_list("teacher", "right").last() == (teacher.id, right):
            return review
        if not votes.filter(teacher=teacher).delete()[0] and right is None:
            return review
        if right is not None:
            sample = {"error": verdict.error, "doubt": verdict.doubt, "chance": review.spot_checks.get(place, 1.0)}
            review.votes.create(teacher=teacher, right=right, **place._asdict(), **sample)
        count_votes(review)
        return record(review, teacher, Kind.VOTE, right=right, **place._asdict())


def override(review: Review, teacher: User, grade: int | None, *, seen: int | None = None) -> Review:
    """None gives the grade back to the votes. `seen` is the id of the last change that the teacher knows of."""
    with locked(review) as review:
        if grade == review.override:
            return review
        if unseen := _unseen(review, teacher, Kind.OVERRIDE, seen):
            words = _("%(name)s has just made the grade %(grade)d. Set yours again to replace it.")
            raise Overtaken(words % {"name": name_of(unseen.by), "grade": review.grade})
        review.override = grade
        return record(review, teacher, Kind.OVERRIDE, override=grade)


def accept(review: Review, teacher: User, *, seen: int | None = None) -> Review:
    """Also answers the singer's request, provided that the teacher has seen it."""
    with locked(review) as review:
        if not review.is_waiting:
            return review
        if review.requested_at and _unseen(review, teacher, Kind.REQUEST, seen):
            raise Overtaken(_("%s has just asked for another look. Read why, then accept.") % review.take.singer.name)
        review.accepted_at, review.requested_at = timezone.now(), None
        return record(review, teacher, Kind.ACCEPT)


def release(review: Review, teacher: User) -> Review:
    """Shows the singer the grade and the comments. A take that had not been accepted now is."""
    with locked(review) as review:
        if review.released_at:
            return review
        review.released_at = timezone.now()
        review.accepted_at = review.accepted_at or review.released_at
        return record(review, teacher, Kind.RELEASE)


def reopen(review: Review, teacher: User) -> Review:
    """Takes back acceptance and release. A regrade that they held off now counts."""
    with locked(review) as review:
        if review.accepted_at is None:
            return review
        review.accepted_at = review.released_at = None
        newest = review.regrades.filter(report_json__isnull=False).last()
        if newest != review.regrade:
            start_from(review, newest)
            count_votes(review)
        return record(review, teacher, Kind.REOPEN)


def request_another_look(review: Review, reason: str) -> Review:
    with locked(review) as review:
        if review.requested_at:
            raise Refused(_("You have already asked. Your teacher will see it."))
        if not review.takes_requests:
            raise Refused(_("Your teacher has looked at this take several times. Please ask them in person."))
        review.requested_at = timezone.now()
        review.requests += 1
        return record(review, review.take.singer, Kind.REQUEST, reason=reason)


@contextmanager
def locked(review: Review) -> Iterator[Review]:
    """The review as it is now, which nobody else can change until the block ends."""
    with transaction.atomic():
        # A change reaches the singer's other attempts too. Locking them in one order prevents a deadlock.
        list(attempts_like(review).order_by("pk").select_for_update().values_list("pk"))
        yield Review.objects.select_for_update().get(pk=review.pk)


def record(review: Review, by: User | None, kind: Kind, **detail: Any) -> Review:
    """Saves a locked review with its grade brought up to date, and adds a line to its history."""
    settle(review)
    review.save()
    weigh(review)
    review.changes.create(by=by, kind=kind, detail=detail, grade=review.grade)
    return review


def name_of(person: User | None) -> str:
    return person.name if person else _("A former teacher")


def _unseen(review: Review, teacher: User, kind: Kind, seen: int | None) -> Change | None:
    return None if seen is None else review.changes.filter(kind=kind, id__gt=seen).exclude(by=teacher).last()
