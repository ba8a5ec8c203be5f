"""The shapes of what is only ever read."""

from typing import get_args

from rest_framework import serializers

from assessment.policy import Scale
from sightsing.accounts.api import NameSerializer, SlipSerializer
from sightsing.classes import rosters
from sightsing.classes.standings import Status
from sightsing.takes.models import State


class _AttemptSerializer(serializers.Serializer):
    take = serializers.UUIDField(source="take_id")
    state = serializers.ChoiceField(State.choices)
    begun_at = serializers.DateTimeField()
    mark = serializers.IntegerField(allow_null=True, help_text="Before any points come off for lateness.")
    uses_attempt = serializers.BooleanField()


class GradeSerializer(serializers.Serializer):
    assignment = serializers.UUIDField(source="assignment.id")
    status = serializers.ChoiceField(Status.choices)
    grade = serializers.IntegerField(allow_null=True)
    is_late = serializers.BooleanField()
    is_released = serializers.BooleanField()


class StandingSerializer(GradeSerializer):
    student = NameSerializer()
    due_at = serializers.DateTimeField(allow_null=True)
    level = serializers.IntegerField(allow_null=True)
    voice = serializers.CharField()
    attempts_left = serializers.IntegerField(source="left", allow_null=True, help_text="Null for any number.")
    refusal = serializers.CharField(help_text="Why no attempt can begin now. Empty if one can.")
    attempts = _AttemptSerializer(source="takes", many=True)


class _GradebookRowSerializer(serializers.Serializer):
    student = NameSerializer()
    average = serializers.IntegerField(source="tally.average", allow_null=True)
    missing = serializers.IntegerField(source="tally.missing")
    grades = GradeSerializer(source="tally.standings", many=True)


class _GradebookColumnSerializer(serializers.Serializer):
    id = serializers.UUIDField(source="assignment.id")
    title = serializers.CharField(source="assignment.title")
    due_at = serializers.DateTimeField(source="assignment.due_at", allow_null=True)
    average = serializers.IntegerField(source="tally.average", allow_null=True)


class GradebookSerializer(serializers.Serializer):
    assignments = _GradebookColumnSerializer(source="columns", many=True)
    students = _GradebookRowSerializer(source="rows", many=True)


class _SkillSerializer(serializers.Serializer):
    skill = serializers.CharField()
    right = serializers.IntegerField()
    judged = serializers.IntegerField()


class _SpotSerializer(serializers.Serializer):
    note = serializers.IntegerField(help_text="An index into the melody. The counts below are of students.")
    bar = serializers.IntegerField()
    name = serializers.CharField()
    wrong = serializers.IntegerField(help_text="In any way.")
    pitch = serializers.IntegerField()
    flat = serializers.IntegerField()
    sharp = serializers.IntegerField()
    rhythm = serializers.IntegerField()
    missed = serializers.IntegerField()


class HeatMapSerializer(serializers.Serializer):
    students = serializers.IntegerField(help_text="Who sang the assignment's own exercise.")
    notes = _SpotSerializer(source="spots", many=True)
    skills = _SkillSerializer(many=True)


class _MarkedTakeSerializer(serializers.Serializer):
    take = serializers.UUIDField(source="take.id")
    begun_at = serializers.DateTimeField(source="take.created_at")
    overall = serializers.IntegerField(source="marks.overall")
    pitch = serializers.IntegerField(source="marks.pitch")
    rhythm = serializers.IntegerField(source="marks.rhythm", allow_null=True)
    scale = serializers.ChoiceField(get_args(Scale), source="take.scale", allow_null=True, help_text="Null for a song.")


class StudentProgressSerializer(serializers.Serializer):
    level = serializers.IntegerField()
    average = serializers.IntegerField(allow_null=True)
    takes = _MarkedTakeSerializer(source="timeline.dots", many=True)
    skills = _SkillSerializer(many=True)


class _RosterRowSerializer(serializers.Serializer):
    row = serializers.IntegerField(source="entry.row")
    first_name = serializers.CharField(source="entry.first_name")
    last_name = serializers.CharField(source="entry.last_name")
    email = serializers.CharField(source="entry.email")
    username = serializers.CharField(source="student.username", allow_null=True)
    outcome = serializers.ChoiceField(rosters.Outcome.choices)
    remark = serializers.CharField()


class RosterSerializer(serializers.Serializer):
    rows = _RosterRowSerializer(many=True)
    slips = SlipSerializer(many=True)
    encoding = serializers.CharField(help_text="What a file that is not Unicode was read as. Otherwise empty.")


class MusicSerializer(serializers.Serializer):
    music = serializers.IntegerField(source="id", help_text="To send with the recording.")
    title = serializers.CharField()
    musicxml = serializers.CharField()
