import math
from typing import Any, get_args
from uuid import UUID

from django.shortcuts import get_object_or_404
from django.utils.text import format_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers, status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from assessment.audio import AudioError
from assessment.policy import FASTEST_TEMPO_BPM, SLOWEST_TEMPO_BPM, KeyPolicy, Policy, RhythmPolicy, Scale, Strictness
from sightsing.accounts.models import signed_in
from sightsing.exercises.models import ExerciseVersion
from sightsing.takes.models import Take
from sightsing.takes.recordings import add_upload


def _choice(kind: object, default: str, help_text: str | None = None) -> serializers.ChoiceField:
    """A field for one of a `Literal`'s values, whose refusal lists them."""
    choices = get_args(kind)
    refusal = format_lazy(gettext_lazy("It must be one of {}."), ", ".join(choices))
    return serializers.ChoiceField(
        choices, default=default, help_text=help_text, error_messages={"invalid_choice": refusal}
    )


class _TakeUploadSerializer(serializers.Serializer):
    exercise = serializers.UUIDField()
    audio = serializers.FileField(help_text="A recording in any common format.")
    key = _choice(KeyPolicy, Policy.key, help_text="The only one of these choices that a song uses.")
    rhythm = _choice(RhythmPolicy, Policy.rhythm)
    strictness = _choice(Strictness, Policy.strictness)
    tempo = serializers.FloatField(
        source="tempo_bpm",
        min_value=SLOWEST_TEMPO_BPM,
        max_value=FASTEST_TEMPO_BPM,
        required=False,
        help_text="Quarter notes a minute. By default, the score's own.",
    )
    scale = _choice(Scale, Policy.scale)

    def validate_tempo(self, tempo_bpm: float) -> float:
        """Refuses "nan", which is neither under the least value nor over the greatest."""
        if math.isnan(tempo_bpm):
            self.fields["tempo"].fail("invalid")
        return tempo_bpm


class TakeSerializer(serializers.ModelSerializer):
    exercise = serializers.UUIDField(source="version.exercise_id")
    assignment = serializers.UUIDField(source="attempt.assignment_id", allow_null=True)
    report = serializers.SerializerMethodField()
    grade = serializers.IntegerField(source="shown_overall", allow_null=True, help_text="As the singer sees it.")
    scale = serializers.ChoiceField(get_args(Scale), allow_null=True, help_text="Of the marks. Null for a song.")
    is_held = serializers.BooleanField(help_text="The marks are kept from the singer until a teacher releases them.")

    class Meta:
        model = Take
        fields = ["id", "exercise", "assignment", "state", "report", "grade", "scale", "is_held", "created_at"]

    def get_report(self, take: Take) -> dict[str, Any] | None:
        """As the singer sees it."""
        report = take.shown_report
        return report.to_json() if report else None


class TakeViewSet(viewsets.ViewSet):
    parser_classes = [parsers.MultiPartParser]
    lookup_value_converter = "uuid"
    queryset = Take.objects.none()  # Tells the schema the type of an id.

    @extend_schema(request=_TakeUploadSerializer, responses={201: TakeSerializer})
    def create(self, request: Request) -> Response:
        """Queues a recording for grading. The answer comes only once the audio is safely stored."""
        form = _TakeUploadSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        user, choices = signed_in(request), dict(form.validated_data)
        exercise, audio = choices.pop("exercise"), choices.pop("audio")
        versions = ExerciseVersion.objects.visible_to(user).current()
        version = versions.filter(exercise=exercise).first()
        if version is None:
            raise serializers.ValidationError({"exercise": [_("There is no such exercise.")]})
        try:
            take = add_upload(user, version, Policy(**choices), audio)
        except AudioError as error:
            raise serializers.ValidationError({"audio": [str(error)]}) from error
        return Response(TakeSerializer(take).data, status.HTTP_201_CREATED)

    @extend_schema(responses=TakeSerializer)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        """The state of a take, and its report once it is `graded` or `unusable`."""
        take = get_object_or_404(Take.objects.visible_to(signed_in(request)), id=pk)
        answer = TakeSerializer(take).data
        if take.is_held and take.singer != request.user:
            answer["report"] = take.report_json  # Held back from the singer only.
        return Response(answer)
