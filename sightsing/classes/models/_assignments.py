import uuid
from datetime import date, datetime
from typing import Any, Self, cast

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assessment.policy import KeyPolicy, Policy, RhythmPolicy, Scale, Strictness, Weights
from sightsing.accounts.models import User
from sightsing.classes.models._classes import Class
from sightsing.exercises.labels import LEVELS, VOICES
from sightsing.exercises.models import ExerciseVersion
from sightsing.takes.aids import SYLLABLES

_OWN_CHOICE: dict[str, Any] = {"any": _("The student chooses")}
_SWITCH = [*_OWN_CHOICE.items(), ("on", _("On")), ("off", _("Off"))]
_OPENINGS = {**_OWN_CHOICE, "pitch": _("The first note"), "chord": _("The tonic chord"), "cadence": _("A cadence")}
_SYLLABLES: dict[str, Any] = {**_OWN_CHOICE, **{name or "off": label for name, label in SYLLABLES.items()}}
_KEYS = {"own": _("In the key the student settles in"), "written": _("In the written key, in any octave")}
_RHYTHMS = {"free": _("At the student's own pace"), "metronome": _("Against the metronome"), "ignore": _("Not at all")}
_STRICTNESS = {"lenient": _("Lenient"), "normal": _("Normal"), "strict": _("Strict")}
_SCALES = {"points": _("Points: the share of notes right"), "examiner": _("Examiner: a much steeper curve")}
_AIDS = ("opening", "syllables", "metronome", "cursor", "trace")


class LateRule(models.TextChoices):
    ACCEPT = "accept", _("Accept it, marked as late")
    DEDUCT = "deduct", _("Accept it, and take points off")
    REFUSE = "refuse", _("Do not accept it")


class Counts(models.TextChoices):
    BEST = "best", _("The best attempt")
    LAST = "last", _("The last attempt")


class MarksShown(models.TextChoices):
    AT_ONCE = "at_once", _("As soon as they have sung")
    ON_RELEASE = "on_release", _("Only when I release them")


def between(lowest: int, highest: int) -> list[Any]:
    return [MinValueValidator(lowest), MaxValueValidator(highest)]


def check_year(day: date) -> None:
    """A slip of the finger in the year would hide an assignment, or overflow a date that is moved."""
    if not 2000 <= day.year < 2100:
        raise ValidationError(_("Check the year."))


class AssignmentQuerySet(models.QuerySet["Assignment"]):
    def taught_by(self, user: User) -> Self:
        return self.filter(group__in=Class.objects.taught_by(user))

    def set_for(self, student: User, now: datetime) -> Self:
        """A student knows nothing of an assignment until it opens."""
        return self.filter(group__students=student, opens_at__lte=now)

    def visible_to(self, user: User, now: datetime) -> Self:
        return self.taught_by(user) if user.can_teach else self.set_for(user, now)


class Assignment(models.Model):
    """One exercise, or a level of the generator, with the rules that it is sung under."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    group = models.ForeignKey(Class, models.CASCADE, related_name="assignments")
    set_by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="assignments_set")
    title = models.CharField(_("Title"), max_length=200)
    instructions = models.TextField(_("Instructions"), max_length=2000, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    version = models.ForeignKey(ExerciseVersion, models.PROTECT, null=True, blank=True, related_name="assignments")
    level = models.PositiveSmallIntegerField(_("Level"), choices=LEVELS, null=True, blank=True)
    voice = models.CharField(_("Range"), max_length=16, choices=VOICES, blank=True)
    bars = models.PositiveSmallIntegerField(_("Bars"), null=True, blank=True, validators=between(4, 32))

    opens_at = models.DateTimeField(_("Opens"), default=timezone.now, validators=[check_year])
    due_at = models.DateTimeField(_("Due"), null=True, blank=True, validators=[check_year])
    late_rule = models.CharField(_("Late work"), max_length=8, choices=LateRule, default=LateRule.ACCEPT)
    late_points = models.PositiveSmallIntegerField(_("Points off"), default=10, validators=between(0, 100))
    attempts_allowed = models.PositiveSmallIntegerField(
        _("Attempts"), default=3, null=True, blank=True, validators=between(1, 99)
    )
    counts = models.CharField(_("The grade is"), max_length=8, choices=Counts, default=Counts.BEST)
    marks_shown = models.CharField(
        _("Students see their marks"), max_length=16, choices=MarksShown, default=MarksShown.AT_ONCE
    )

    tempo_bpm = models.PositiveSmallIntegerField(
        _("Tempo, ♩ a minute"), null=True, blank=True, validators=between(20, 300)
    )
    key = models.CharField(_("Mark pitch"), max_length=16, choices=_KEYS, default="own")
    rhythm = models.CharField(_("Mark rhythm"), max_length=16, choices=_RHYTHMS, default="free")
    strictness = models.CharField(_("Strictness"), max_length=16, choices=_STRICTNESS, default="normal")
    scale = models.CharField(_("Marking scale"), max_length=16, choices=_SCALES, default="points")
    pitch_weight = models.PositiveSmallIntegerField(_("Weight of pitch"), default=70, validators=between(0, 100))
    rhythm_weight = models.PositiveSmallIntegerField(_("Weight of rhythm"), default=30, validators=between(0, 100))
    dynamics_weight = models.PositiveSmallIntegerField(_("Weight of dynamics"), default=0, validators=between(0, 100))

    opening = models.CharField(_("Played first"), max_length=16, choices=_OPENINGS, default="any")
    syllables = models.CharField(_("Syllables under the notes"), max_length=16, choices=_SYLLABLES, default="any")
    metronome = models.CharField(_("Metronome"), max_length=4, choices=_SWITCH, default="any")
    cursor = models.CharField(_("Moving cursor"), max_length=4, choices=_SWITCH, default="any")
    trace = models.CharField(_("Live pitch"), max_length=4, choices=_SWITCH, default="any")
    allows_practice = models.BooleanField(_("Allow practice without marks first"), default=False)
    allows_uploads = models.BooleanField(_("Allow a recording made elsewhere"), default=False)

    objects = AssignmentQuerySet.as_manager()

    class Meta:
        ordering = [models.F("due_at").asc(nulls_last=True), "created_at", "id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(version__isnull=False, level=None) | models.Q(version=None, level__isnull=False),
                name="an_exercise_or_a_level",
            )
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("assignment", args=[self.id])

    def clean(self) -> None:
        faults = {}
        if self.due_at and self.opens_at and self.due_at <= self.opens_at:
            faults["due_at"] = _("It must be due after it opens.")
        if not self.is_song:
            faults |= self._faults_of_marking()
        if faults:
            raise ValidationError(faults)

    def _faults_of_marking(self) -> dict[str, Any]:
        faults = {}
        if not (self.pitch_weight or (self.rhythm_weight and self.rhythm != "ignore")):
            faults["pitch_weight"] = _("Give some weight to pitch, or to rhythm where rhythm is marked.")
        if self.rhythm == "metronome" and self.metronome == "off":
            faults["metronome"] = _("Students who are marked against the metronome need to hear it.")
        if self.rhythm == "metronome" and self.allows_uploads:
            faults["allows_uploads"] = _("A recording made elsewhere cannot be marked against the metronome.")
        return faults

    @property
    def is_song(self) -> bool:
        """Then of the range, marking and help, only `key` and `trace` apply. A teacher keeps weights for songs."""
        return self.version is not None and self.version.is_song

    @property
    def hides_marks(self) -> bool:
        return self.marks_shown == MarksShown.ON_RELEASE

    @property
    def policy(self) -> Policy:
        return Policy(
            key=cast(KeyPolicy, self.key),
            rhythm=cast(RhythmPolicy, self.rhythm),
            strictness=cast(Strictness, self.strictness),
            tempo_bpm=self.tempo_bpm,
            weights=Weights(self.pitch_weight / 100, self.rhythm_weight / 100, self.dynamics_weight / 100),
            scale=cast(Scale, self.scale),
        )

    @property
    def fixed_aids(self) -> dict[str, Any]:
        """Those fields of `Aids` that are not the student's to choose."""
        fixed = {name: choice for name in _AIDS if (choice := getattr(self, name)) != "any"}
        off = {"syllables": ""}
        return {name: {"on": True, "off": off.get(name, False)}.get(choice, choice) for name, choice in fixed.items()}
