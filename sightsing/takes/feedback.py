"""A take's report in the reader's language, as a kind teacher would put it."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessment.grading.marks import count_pitch
from assessment.karaoke.remarks import sentence
from assessment.policy import Scale
from assessment.remarks import Remark
from assessment.report import Marks, Report, SongReport
from scores.melody import Melody
from scores.solfege import syllable
from sightsing.songs.feedback import summary_of
from sightsing.takes.aids import Syllables
from sightsing.takes.conditions import aids_of, conditions_of
from sightsing.takes.models import Take
from sightsing.takes.note_feedback import STATUS_NAMES, NoteFeedback, describe_notes
from sightsing.takes.points import Points, points_of, unclear_in_words

_PRAISE_FROM = {"examiner": (90, 75, 50), "points": (95, 85, 70)}
"""The least overall mark for each headline, best first. They are higher in points, where a wrong note costs less."""


@dataclass(frozen=True)
class Advice:
    words: str
    note: int | None
    """The index of the first note that it is about."""


@dataclass(frozen=True)
class Feedback:
    problem: str = ""
    marks: Marks | None = None
    headline: str = ""
    summary: str = ""
    warnings: tuple[str, ...] = ()
    advice: tuple[Advice, ...] = ()
    notes: tuple[NoteFeedback, ...] = ()
    conditions: tuple[str, ...] = ()
    syllables: Syllables = ""
    song: SongReport | None = None
    points: Points | None = None

    def legend(self) -> list[tuple[str, str]]:
        """The signs that this take's notes can have."""
        needed = {"near": self.points is not None, "unclear": any(note.status == "unclear" for note in self.notes)}
        return [(status, str(name)) for status, name in STATUS_NAMES.items() if needed.get(status, True)]

    def notes_json(self) -> list[dict[str, Any]]:
        return [asdict(note) for note in self.notes]


def feedback_on(take: Take, report: Report | None = None) -> Feedback:
    """On what the singer may see of the take, unless another of its reports is given."""
    overall = None if report else take.shown_overall
    report = report or take.shown_report
    if report is None:
        return Feedback()
    warnings = warnings_of(report)
    if take.voice_processing:
        warnings.append(_("This device kept its noise filters on. They can cut long notes short."))
    if report.marks is None:
        return Feedback(problem=_in_words(report.problem_code, {}, report.problem or ""), warnings=tuple(warnings))
    melody, syllables = take.version.melody, aids_of(take).syllables
    notes = describe_notes(melody, report, syllables, scale=take.scale)
    points = points_of(take, report, grade=overall)
    marks = report.marks if overall is None else replace(report.marks, overall=overall)
    return Feedback(
        marks=marks,
        headline=_headline(marks.overall, take.scale),
        summary=summary_of(report.song) if report.song else "" if points else _summary(report),
        warnings=tuple(warnings),
        advice=tuple(_advice(remark, melody, syllables) for remark in report.advice),
        notes=notes,
        conditions=conditions_of(take, report),
        syllables=syllables,
        song=report.song,
        points=points,
    )


def warnings_of(report: Report) -> list[str]:
    return [_in_words(remark.code, remark.values, remark.text) for remark in report.warnings]


def _advice(remark: Remark, melody: Melody, syllables: Syllables) -> Advice:
    """The engine speaks movable do, in which "sol" may be a fixed-do singer's "re"."""
    values = remark.values
    if syllables and remark.notes and "syllable" in values:
        name = syllable(melody.notes[remark.notes[0]], syllables)
        values = values | {"syllable": _("degree %s") % name if syllables == "numbers" else name}
    return Advice(_in_words(remark.code, values, remark.text), next(iter(remark.notes), None))


def _in_words(code: str | None, values: dict[str, str], english: str) -> str:
    try:
        return sentence(code or "", values, translate=_)
    except KeyError:  # The site's own sentence, or one from another release of the engine.
        return _(english)


def _headline(overall: int, scale: Scale | None) -> str:
    """A song has no scale, and is praised as an examiner would."""
    beautiful, good, fair = _PRAISE_FROM[scale or "examiner"]
    if overall >= beautiful:
        return _("Beautifully sung")
    if overall >= good:
        return _("Well sung")
    if overall >= fair:
        return _("You are getting there")
    return _("A tricky one. Try it slower") if scale else _("A tricky one. Listen once more")


def _summary(report: Report) -> str:
    count = count_pitch(report.notes)
    in_tune, unsure = count.results.count("right"), count.results.count("unsure")
    words = ngettext("%(right)d of %(all)d notes was in tune.", "%(right)d of %(all)d notes were in tune.", in_tune) % {
        "right": in_tune,
        "all": count.notes,
    }
    if unsure:
        words += " " + ngettext("%d more was too close to call.", "%d more were too close to call.", unsure) % unsure
    return f"{words} {unclear_in_words(report)}".rstrip()
