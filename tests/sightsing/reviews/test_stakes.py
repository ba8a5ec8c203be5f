from datetime import timedelta

from django.utils import timezone

from sightsing.classes.models import Adjustment
from sightsing.reviews.models import Review


def needing_an_ear():
    return [review for review in Review.objects.waiting().by_need() if not review.is_confident]


def test_an_attempt_that_cannot_beat_the_best_needs_no_ear_until_the_best_falls(attempt, act, teacher, student):
    worse, better = attempt("xxx??...", by=student), attempt("??......", by=student)
    assert needing_an_ear() == [better]
    act(teacher, better, "override", grade=0)
    assert needing_an_ear() == [worse]
    assert list(Review.objects.filter(is_spare=True)) == [better]


def test_an_attempt_whose_doubts_could_make_it_the_best_still_needs_one(attempt, student):
    doubtful, _best = attempt([1.2] * 8, by=student), attempt("x.......", by=student)
    doubtful.refresh_from_db()
    assert (doubtful.is_spare, needing_an_ear()) == (True, [doubtful])


def test_the_queue_follows_a_change_of_the_rule_that_picks_the_grade(attempt, assignment, student):
    best, last = attempt("??......", by=student), attempt("xxx??...", by=student)
    assignment.counts = "last"
    assignment.save()
    assert needing_an_ear() == [last]
    assignment.counts = "best"
    assignment.save()
    assert needing_an_ear() == [best]


def test_points_off_for_late_work_decide_which_attempt_counts(attempt, assignment, student):
    on_time = attempt("x??.....", by=student)
    assignment.due_at, assignment.late_rule, assignment.late_points = timezone.now(), "deduct", 60
    assignment.save()
    late = attempt("??......", by=student)
    assert needing_an_ear() == [on_time]
    Adjustment.objects.create(assignment=assignment, student=student, due_at=timezone.now() + timedelta(days=1))
    assert needing_an_ear() == [late]
