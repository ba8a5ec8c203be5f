from copy import copy
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from rest_framework import serializers

from sightsing.classes._checks import assignable, check_music, check_scale, default_title
from sightsing.classes.api._answers import StandingSerializer
from sightsing.classes.models import Adjustment, Assignment, Class
from sightsing.classes.upkeep import check_running
from sightsing.exercises.models import ExerciseVersion


class AssignmentSerializer(serializers.ModelSerializer):
    class_id = serializers.UUIDField(source="group_id")
    exercise = serializers.UUIDField(
        source="version.exercise_id", required=False, allow_null=True, help_text="Give either this or `level`."
    )
    standing = StandingSerializer(read_only=True, allow_null=True, help_text="The calling student's own.")

    class Meta:
        model = Assignment
        exclude = ["group", "version"]
        read_only_fields = ["set_by"]
        extra_kwargs = {"title": {"required": False}}

    def validate_class_id(self, pk: UUID) -> UUID:
        if self.instance:
            if pk != self.instance.group_id:
                raise serializers.ValidationError(_("An assignment stays in its class."))
        elif group := Class.objects.taught_by(self.context["request"].user).filter(id=pk).first():
            check_running(group)
        else:
            raise serializers.ValidationError(_("You teach no such class."))
        return pk

    def validate_scale(self, scale: str) -> str:
        if self.instance:
            check_scale(self.instance, scale)
        return scale

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "version" in attrs:
            attrs["version"] = self._version_of(attrs["version"]["exercise_id"])
        after = copy(self.instance) if self.instance else Assignment()
        for name, value in attrs.items():
            setattr(after, name, value)
        if (after.version is None) == (after.level is None):
            raise serializers.ValidationError(_("Give either an exercise or a level, with the other null."))
        if self.instance:
            check_music(self.instance, after.version_id, after.level)
        after.clean()
        return attrs | {"title": after.title or default_title(after.version, after.level)}

    def _version_of(self, exercise_id: UUID | None) -> ExerciseVersion | None:
        if exercise_id is None:
            return None
        offered = assignable(self.context["request"].user, self.instance).filter(exercise=exercise_id)
        if version := offered.order_by("number").first():
            return version
        raise serializers.ValidationError({"exercise": [_("There is no such exercise.")]})


class AdjustmentSerializer(serializers.ModelSerializer):
    class Meta:
        model = Adjustment
        fields = ["due_at", "extra_attempts", "level", "voice", "is_excused"]


class AttemptUploadSerializer(serializers.Serializer):
    audio = serializers.FileField(help_text="A recording in any common format.")
    music = serializers.IntegerField(
        min_value=1, required=False, help_text="From `music/`. Not needed for an exercise that is sung as written."
    )
