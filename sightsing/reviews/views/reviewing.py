from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from assessment.grading.learning_doubts import CONFIDENT_POINTS
from sightsing.accounts.models import signed_in
from sightsing.reviews import comments, decisions
from sightsing.reviews.history import ASPECT_NAMES, history_of, open_request
from sightsing.reviews.models import Comment, Review
from sightsing.reviews.queue import hold_open
from sightsing.reviews.screen import notes_for
from sightsing.reviews.views._access import queue_of
from sightsing.takes.conditions import aids_of, conditions_of
from sightsing.takes.feedback import Feedback, warnings_of
from sightsing.takes.points import points_of
from sightsing.takes.ranges import ranged_response


class _RequestForm(forms.Form):
    reason = forms.CharField(required=False, max_length=comments.MOST_CHARACTERS)


@require_safe
@never_cache
def review(request: HttpRequest, pk: UUID) -> HttpResponse:
    """The screen fetches this page again after each change, and swaps in what is new."""
    queue = queue_of(request)
    found = Review.objects.select_related("take__singer", "take__attempt__assignment__group", "take__version")
    shown = get_object_or_404(found.taught_by(queue.teacher), pk=pk)
    take, report = shown.take, shown.report
    notes = notes_for(shown, queue.teacher)
    titles = [note["title"] for note in notes]
    changes = list(shown.changes.select_related("by"))
    context = {
        "review": shown,
        "take": take,
        "queue": queue,
        "waiting": queue.reviews().waiting().count(),
        "colleague": hold_open(shown, queue.teacher, timezone.now()),
        "notes": notes,
        "has_spot_checks": any(row["question"] == "spot" for note in notes for row in note["rows"]),
        "is_close": shown.margin <= CONFIDENT_POINTS,
        "aspects": ASPECT_NAMES,
        "feedback": Feedback(syllables=aids_of(take).syllables, points=points_of(take, report)),
        "warnings": warnings_of(report),
        "conditions": conditions_of(take, report) if notes or report.song else (),
        "comments": comments.titled(shown, titles),
        "history": history_of(changes, titles),
        "seen": changes[-1].id if changes else 0,
        "asked": open_request(shown, changes),
        "is_regrading": shown.regrades.filter(finished_at=None).exists(),
        "limits": {"seconds": comments.LONGEST_S, "characters": comments.MOST_CHARACTERS},
    }
    return render(request, "reviews/review.html", context)


@require_POST
def request_another_look(request: HttpRequest, pk: UUID) -> HttpResponse:
    own = get_object_or_404(Review.objects.sung_by(signed_in(request)), pk=pk)
    form = _RequestForm(request.POST)
    try:
        if not form.is_valid():
            raise decisions.Refused(*form.errors["reason"][:1])
        decisions.request_another_look(own, form.cleaned_data["reason"])
    except decisions.Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("take", pk)


@require_safe
def comment_audio(request: HttpRequest, pk: UUID, comment_id: UUID) -> HttpResponseBase:
    visible = get_object_or_404(Review.objects.visible_to(signed_in(request)), pk=pk)
    comment = get_object_or_404(Comment, review=visible, id=comment_id)
    if not comment.audio:
        raise Http404
    return ranged_response(request, comment.audio, "audio/wav")
