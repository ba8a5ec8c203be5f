import uuid
from functools import cached_property
from typing import Any, Self

from django.db import models
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from pydantic import TypeAdapter

from assessment.policy import Policy, Scale
from assessment.report import Report
from sightsing.accounts.models import User
from sightsing.exercises.models import ExerciseVersion

_POLICY = TypeAdapter(Policy)


class State(models.TextChoices):
    RECORDING = "recording", _("Recording")
    QUEUED = "queued", _("Being marked")
    GRADED = "graded", _("Marked")
    UNUSABLE = "unusable", _("Not marked")
    FAILED = "failed", _("Marking failed")


class TakeQuerySet(models.QuerySet["Take"]):
    def visible_to(self, user: User) -> Self:
        """The one place that decides who may see a take: its page, report, score and audio."""
        if user.is_admin:
            return self
        if not user.can_teach:
            return self.filter(singer=user)
        taught = models.Q(attempt__assignment__group__in=user.classes_taught.all())
        return self.filter(models.Q(singer=user) | taught)

    def with_grades(self) -> Self:
        """For a list: `shown_report` and `shown_overall` then need no query of their own."""
        return self.select_related("version", "review", "attempt__assignment").defer("version__musicxml")

    def for_teacher(self) -> Self:
        """As `with_grades`, but each take shows its review as it now stands, released or not."""
        return self.with_grades().select_related("review__regrade").annotate(is_for_teacher=models.Value(True))

    def with_mark(self, *, for_teacher: bool = False) -> Self:
        """Adds `mark`, which is `shown_overall` for the database to work with."""
        if for_teacher:
            return self.annotate(mark=Coalesce("review__grade", "overall"))
        mark = models.Case(
            models.When(review__released_at__isnull=False, then="review__grade"),
            models.When(attempt__assignment__marks_shown="on_release", then=None),
            default="overall",
        )
        return self.annotate(mark=mark)


def _audio_path(take: "Take", filename: str) -> str:
    return f"takes/{take.id.hex[:2]}/{take.id}/{filename}"


class Take(models.Model):
    """One recording. It is `recording`, then `queued`, and ends `graded`, `unusable` or `failed`.

    Sockets and workers change a take at the same time, so its state moves only by conditional updates, never `save`.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    singer = models.ForeignKey(User, models.CASCADE, related_name="takes")
    version = models.ForeignKey(ExerciseVersion, models.PROTECT, related_name="takes")
    policy_json = models.JSONField()
    state = models.CharField(max_length=16, choices=State, default=State.RECORDING)
    created_at = models.DateTimeField(default=timezone.now)

    sample_rate = models.PositiveIntegerField(null=True, help_text="Of a streamed take, in Hz.")
    chunk_count = models.PositiveIntegerField(default=0)
    sample_count = models.PositiveIntegerField(default=0)
    voice_processing = models.BooleanField(default=False, help_text="The browser would not turn its filters off.")
    audio = models.FileField(upload_to=_audio_path, help_text="The upload as it came, or the stream as FLAC.")
    playback = models.FileField(upload_to=_audio_path, help_text="A copy that every browser plays.")

    queued_at = models.DateTimeField(null=True)
    tries = models.PositiveSmallIntegerField(default=0)
    leased_until = models.DateTimeField(null=True)
    failure = models.TextField(blank=True, help_text="The last error in grading, for whoever runs the site.")

    report_json = models.JSONField(null=True)
    overall = models.PositiveSmallIntegerField(null=True, help_text="The report's overall mark, for lists.")
    finished_at = models.DateTimeField(null=True)

    objects = TakeQuerySet.as_manager()
    is_for_teacher = False

    class Meta:
        indexes = [
            models.Index(fields=["state", "queued_at"]),
            models.Index(fields=["singer", "-created_at"]),
            models.Index(fields=["created_at"], condition=~models.Q(audio=""), name="takes_with_sound"),
        ]

    def __str__(self) -> str:
        return str(self.id)

    def get_absolute_url(self) -> str:
        return reverse("take", args=[self.id])

    @cached_property
    def policy(self) -> Policy:
        return _POLICY.validate_python(self.policy_json)

    @property
    def scale(self) -> Scale | None:
        """The one that its marks are on. None for a song, which has ratings of its own."""
        return None if self.version.is_song else self.policy.scale

    @cached_property
    def report(self) -> Report | None:
        return Report.from_json(self.report_json) if self.report_json else None

    @property
    def is_held(self) -> bool:
        """It has marks, but its assignment keeps them from the singer until a teacher releases them."""
        hidden = self.state == State.GRADED and hasattr(self, "attempt") and self.attempt.assignment.hides_marks
        return hidden and not (self._shows_review or self.is_for_teacher)

    @property
    def shown_report(self) -> Report | None:
        """What the singer may see: the teacher's once it is released, and until then the machine's or nothing."""
        if self._shows_review:
            return self.review.report
        return None if self.is_held else self.report

    @property
    def shown_overall(self) -> int | None:
        if self._shows_review:
            return self.review.grade
        return None if self.is_held else self.overall

    @property
    def again_url(self) -> str:
        """Where the singer can have another go. An assignment's page says so if they cannot."""
        if hasattr(self, "attempt"):
            return reverse("assignment-sing", args=[self.attempt.assignment_id])
        exercise = self.version.exercise
        is_open = exercise.in_library or exercise.owner_id == self.singer_id or self.singer.is_admin
        return exercise.get_absolute_url() if is_open else ""

    @property
    def _shows_review(self) -> bool:
        return hasattr(self, "review") and (self.is_for_teacher or self.review.released_at is not None)

    @property
    def is_waiting(self) -> bool:
        return self.state in (State.RECORDING, State.QUEUED)


class Chunk(models.Model):
    """A piece of a streamed take, kept until the whole is in storage."""

    take = models.ForeignKey(Take, models.CASCADE, related_name="chunks", db_index=False)
    index = models.PositiveIntegerField()
    pcm = models.BinaryField(help_text="Mono, 16-bit, little-endian.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["take", "index"], name="one_of_each_chunk")]

    def __str__(self) -> str:
        return f"{self.take_id} #{self.index}"


def policy_to_json(policy: Policy) -> dict[str, Any]:
    return _POLICY.dump_python(policy, mode="json")
