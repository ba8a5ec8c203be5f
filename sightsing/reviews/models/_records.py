"""What belongs to a review. It outlives the account of the teacher who made it."""

import uuid
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from assessment.grading.learning_votes import ASPECTS, Aspect, Place
from assessment.report import Report
from sightsing.accounts.models import User
from sightsing.reviews.models._reviews import Review


class Vote(models.Model):
    """One teacher's answer on one verdict. The newest stands, and all of them are samples to learn from."""

    review = models.ForeignKey(Review, models.CASCADE, related_name="votes", db_index=False)
    teacher = models.ForeignKey(User, models.SET_NULL, null=True, related_name="votes")
    note = models.PositiveIntegerField(help_text="An index into the report's notes.")
    aspect: "models.CharField[Aspect, Aspect]" = models.CharField(max_length=8, choices=[(a, a) for a in ASPECTS])
    right = models.BooleanField()
    is_all_or_nothing = models.BooleanField(
        default=False,
        help_text="Cast when a vote took away the marks for a near miss. It keeps the grade that it gave.",
    )
    created_at = models.DateTimeField(default=timezone.now)

    # What the classifier had been given, kept here so that a regrade does not change the sample.
    error = models.FloatField(null=True, help_text="Null where nothing was measured, as for a missed note.")
    doubt = models.FloatField()
    chance = models.FloatField(help_text="That the verdict would be asked about: below 1 only for a spot check.")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["review", "teacher", "note", "aspect"], name="one_vote_each")]

    def __str__(self) -> str:
        return f"{self.review_id} {self.note} {self.aspect}"

    @property
    def place(self) -> Place:
        return Place(self.note, self.aspect)


def _audio_path(comment: "Comment", filename: str) -> str:
    return f"comments/{comment.id.hex[:2]}/{comment.id}.wav"


class Comment(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    review = models.ForeignKey(Review, models.CASCADE, related_name="comments")
    author = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    note = models.PositiveIntegerField(
        null=True, help_text="An index into the report's notes. Null for the whole take."
    )
    text = models.TextField(blank=True)
    audio = models.FileField(upload_to=_audio_path)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.text

    @property
    def audio_url(self) -> str | None:
        return reverse("review-comment-audio", args=[self.review_id, self.id]) if self.audio else None


class Kind(models.TextChoices):
    VOTE = "vote"
    OVERRIDE = "override"
    COMMENT = "comment"
    UNCOMMENT = "uncomment"
    ACCEPT = "accept"
    REOPEN = "reopen"
    RELEASE = "release"
    REQUEST = "request"
    REGRADE = "regrade"


class Change(models.Model):
    """One line of a review's history. Lines are only ever added."""

    review = models.ForeignKey(Review, models.CASCADE, related_name="changes")
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    kind = models.CharField(max_length=16, choices=Kind)
    detail = models.JSONField(default=dict)
    grade = models.PositiveSmallIntegerField(help_text="After the change.")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.review_id} {self.kind}"


class Regrade(models.Model):
    """A later report on the same sound. Until it is finished it is work for a worker, leased as a take is."""

    review = models.ForeignKey(Review, models.CASCADE, related_name="regrades")
    asked_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    tries = models.PositiveSmallIntegerField(default=0)
    leased_until = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True, db_index=True)
    report_json = models.JSONField(null=True, help_text="Null if no marks came of it.")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["review"], condition=models.Q(finished_at=None), name="one_regrade_at_once")
        ]

    def __str__(self) -> str:
        return f"{self.review_id} #{self.id}"

    @cached_property
    def report(self) -> Report | None:
        return Report.from_json(self.report_json) if self.report_json else None
