from itertools import groupby
from typing import Any, cast

from django import forms
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from sightsing.accounts.models import User
from sightsing.classes._checks import assignable, check_music, check_scale, default_title
from sightsing.classes.models import Adjustment, Assignment
from sightsing.exercises.labels import LEVELS, VOICES

_FIRST = ("music", "due_at", "attempts_allowed")
_FOLDED = {
    _("Title and instructions"): ("title", "instructions"),
    _("Dates and grades"): ("opens_at", "late_rule", "late_points", "counts", "marks_shown"),
    _("Range, length and tempo"): ("voice", "bars", "tempo_bpm"),
    _("Marking"): ("scale", "key", "rhythm", "strictness", "pitch_weight", "rhythm_weight", "dynamics_weight"),
    _("Help while singing"): (
        "opening",
        "syllables",
        "metronome",
        "cursor",
        "trace",
        "allows_practice",
        "allows_uploads",
    ),
}
_SONG = "song-"  # classes.css hides the fields that do not apply while such a choice is made.
_LEVELS = {level: format_lazy(_("Level {}: {}"), level, about) for level, about in LEVELS.items()}


def _time(label: Any) -> forms.DateTimeField:
    widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
    return forms.DateTimeField(label=label, required=False, widget=widget)


def _in_zone(words: Any) -> str:
    return _("%(help)s Time zone: %(zone)s.") % {"help": words, "zone": timezone.get_current_timezone_name()}


def _offer(field: forms.Field, first: Any, choices: dict[Any, Any]) -> None:
    cast(forms.ChoiceField, field).choices = [("", first), *choices.items()]


class AssignmentForm(forms.ModelForm):
    """Three fields that matter, and the rest folded away."""

    music = forms.ChoiceField(label=_("What to sing"))
    opens_at = _time(_("Opens"))
    due_at = _time(_("Due"))

    field_order = ["music"]  # Cleaned first, since the title depends on it.

    class Meta:
        model = Assignment
        fields = [*_FIRST[1:], *(name for names in _FOLDED.values() for name in names)]
        widgets = {"instructions": forms.Textarea({"rows": 3})}
        help_texts = {
            "attempts_allowed": _("Empty for any number. A technical failure never uses one."),
            "title": _("Empty to name it after the music."),
            "late_points": _("Out of 100, where late work loses points."),
            "voice": _("Moves the music into this range and clef."),
            "bars": _("Of each new tune. Empty to suit the level."),
            "tempo_bpm": _("Empty for the music’s own."),
            "scale": _("With 11 notes right of 14, points give 79 and an examiner 49. Fixed once somebody has sung."),
            "dynamics_weight": _("Only the proportions matter. Dynamics count where the score has them."),
        }

    def __init__(self, *args: Any, teacher: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._versions = assignable(teacher, self.instance)
        cast(forms.ChoiceField, self.fields["music"]).choices = self._music()
        _offer(self.fields["voice"], _("As written, and new tunes in each student’s own"), VOICES)
        self.fields["title"].required = self.fields["scale"].required = False
        self.fields["opens_at"].help_text = _in_zone(_("Empty for now."))
        self.fields["due_at"].help_text = _in_zone(_("Empty for no limit."))
        if self.instance._state.adding:
            self.initial["opens_at"] = None
        else:
            prefix = _SONG if self.instance.is_song else ""
            version_id = self.instance.version_id
            self.initial["music"] = f"{prefix}{version_id}" if version_id else f"level-{self.instance.level}"

    def first_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in _FIRST]

    def folds(self) -> list[tuple[Any, list[forms.BoundField], bool]]:
        """Each with whether to open it, for an error inside."""
        return [
            (title, [self[n] for n in names], bool(set(names) & set(self.errors))) for title, names in _FOLDED.items()
        ]

    def clean_opens_at(self) -> Any:
        return self.cleaned_data["opens_at"] or timezone.now()

    def clean_scale(self) -> str:
        scale = self.cleaned_data["scale"] or self.instance.scale
        check_scale(self.instance, scale)
        return scale

    def clean_music(self) -> str:
        music = self.cleaned_data["music"].removeprefix(_SONG)
        version = self._versions.get(id=music) if music.isdecimal() else None
        level = None if version else int(music.removeprefix("level-"))
        check_music(self.instance, version.id if version else None, level)
        before = self.instance.version, self.instance.level
        self._old_title = "" if before == (None, None) else default_title(*before)
        self.instance.version, self.instance.level = version, level
        return music

    def clean_title(self) -> str:
        title = self.cleaned_data["title"]
        is_default = "music" in self.cleaned_data and title in ("", self._old_title)
        return default_title(self.instance.version, self.instance.level) if is_default else title

    def _music(self) -> list[tuple[Any, Any]]:
        exercises = self._versions.filter(is_song=False).order_by("level", "title").values_list("level", "id", "title")
        songs = self._versions.filter(is_song=True).order_by("title").values_list("id", "title")
        return [
            ("", _("Choose…")),
            (_("A new tune for each attempt"), [(f"level-{level}", label) for level, label in _LEVELS.items()]),
            *([(_("Songs"), [(f"{_SONG}{pk}", title) for pk, title in songs])] if songs else []),
            *(
                (_("Exercises at level %d") % level, [row[1:] for row in rows])
                for level, rows in groupby(exercises, key=lambda row: row[0])
            ),
        ]


class AdjustmentForm(forms.ModelForm):
    due_at = _time(_("Due"))

    class Meta:
        model = Adjustment
        fields = ["due_at", "extra_attempts", "level", "voice", "is_excused"]
        help_texts = {
            "level": _("They then get a new tune of that level for each attempt."),
            "is_excused": _("It is not missing, and is left out of their average."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _offer(self.fields["level"], _("As for the class"), _LEVELS)
        _offer(self.fields["voice"], _("As for the class"), VOICES)
        self.fields["due_at"].help_text = _in_zone(_("Empty for the class’s."))
