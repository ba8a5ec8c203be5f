"""A singer's progress. Any page can show it:

<link rel="stylesheet" href="{% static 'css/progress.css' %}">
{% include "practice/progress.html" with progress=progress %}
"""

from dataclasses import dataclass, replace
from statistics import fmean

from django.db.models import Exists, OuterRef
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from sightsing.accounts.models import User
from sightsing.practice.levels import Reading, level_after
from sightsing.practice.models import Purpose, Tailoring
from sightsing.practice.skills import Accuracy, accuracies, weakest_first
from sightsing.practice.timeline import Timeline, timeline_of
from sightsing.takes.models import State, TakeQuerySet

_LATEST_TAKES = 40
_AVERAGED_TAKES = 5


@dataclass(frozen=True)
class Progress:
    singer: User
    count: int
    """Of all marked takes. The rest looks at the latest only, so that old faults are forgotten."""
    level: int
    timeline: Timeline
    skills: tuple[Accuracy, ...]

    @property
    def average(self) -> int | None:
        latest = [dot for dot in self.timeline.dots if not dot.is_apart][-_AVERAGED_TAKES:]
        return round(fmean(dot.marks.overall for dot in latest)) if latest else None

    @property
    def weakest(self) -> tuple[Accuracy, ...]:
        return weakest_first(self.skills)

    @property
    def charts(self) -> list[tuple[str, list[Accuracy]]]:
        titles = {"interval:": _("Intervals"), "degree:": _("Scale degrees"), "rhythm:": _("Rhythms")}
        return [(title, [a for a in self.skills if a.skill.startswith(kind)]) for kind, title in titles.items()]


def progress_of(singer: User, takes: TakeQuerySet) -> Progress:
    """From those of `takes` that are the singer's and have marks. Pass only takes that the reader may see."""
    graded = takes.filter(singer=singer, state=State.GRADED)
    latest = list(graded.with_grades().order_by("-created_at")[:_LATEST_TAKES])
    sung = [(take, report) for take in reversed(latest) if (report := take.shown_report)]
    marked = [
        (take, replace(report.marks, overall=take.shown_overall))
        for take, report in sung
        if report.marks and take.shown_overall is not None
    ]
    return Progress(
        singer=singer,
        count=graded.count(),
        level=_level(graded.filter(version__is_song=False)),
        timeline=timeline_of(marked),
        skills=accuracies((take.version.melody, report) for take, report in sung),
    )


def _level(graded: TakeQuerySet) -> int:
    """Only a first try is sight-singing, and a drill is never one. A tune in another key is the same tune."""
    graded = graded.annotate(tune=Coalesce("version__exercise__source__exercise", "version__exercise"))
    earlier = graded.filter(tune=OuterRef("tune"), created_at__lt=OuterRef("created_at"))
    firsts = graded.filter(~Exists(earlier)).exclude(version__tailoring__purpose=Purpose.DRILL)
    latest = list(firsts.with_grades().order_by("-created_at")[:_LATEST_TAKES])
    asked = dict(Tailoring.objects.filter(version__in=[t.version_id for t in latest]).values_list("version", "level"))
    readings = [
        Reading(asked.get(take.version_id) or take.version.level, take.shown_overall, take.policy.scale)
        for take in reversed(latest)
        if take.shown_overall is not None
    ]
    # A long history is taken up at the level where it then stood.
    start = min(each.level for each in readings[:_AVERAGED_TAKES]) if len(readings) == _LATEST_TAKES else 1
    return level_after(readings, start=start)
