"""What the forms and the API both check about an assignment."""

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from sightsing.accounts.models import User
from sightsing.classes.models import Assignment
from sightsing.exercises.models import ExerciseVersion


def assignable(teacher: User, assignment: Assignment | None) -> QuerySet[ExerciseVersion]:
    """With the one that is already set, which may be retired, out of date, or a co-teacher's own."""
    offered = ExerciseVersion.objects.visible_to(teacher).listed().current().values("id")
    return ExerciseVersion.objects.filter(Q(id__in=offered) | Q(id=assignment and assignment.version_id))


def check_music(assignment: Assignment, version_id: int | None, level: int | None) -> None:
    if (version_id, level) != (assignment.version_id, assignment.level) and assignment.attempts.exists():
        raise ValidationError(_("Students have sung this already, so its music stays. Set a new assignment instead."))


def check_scale(assignment: Assignment, scale: str) -> None:
    """Refuses a new scale once there are attempts, because the best attempt and the class's average compare marks."""
    if scale != assignment.scale and assignment.attempts.exists():
        raise ValidationError(_("Students have sung this already, so its scale stays. Set a new assignment instead."))


def default_title(version: ExerciseVersion | None, level: int | None) -> str:
    return version.title if version else _("Sight-singing, level %s") % level
