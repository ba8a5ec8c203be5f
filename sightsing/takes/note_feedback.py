"""Each note's verdicts in words, with what the page needs to draw and play it."""

from dataclasses import dataclass
from typing import Literal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assessment.grading.marks import result_of
from assessment.policy import Scale
from assessment.report import Curve, NoteReport, Outcome, Report, SungNote, Verdict
from scores.melody import Melody, Note
from sightsing.takes.aids import Syllables
from sightsing.takes.faults import is_missed, timing_of
from sightsing.takes.naming import note_name
from sightsing.takes.wrong_notes import ANOTHER_NOTE_SEMITONES, WrongNote, sung_instead

Status = Literal["right", "near", "wrong", "timing", "unsure", "unclear", "missed"]

STATUS_NAMES = {
    "right": gettext_lazy("Right"),
    "near": gettext_lazy("Near miss"),
    "wrong": gettext_lazy("Wrong pitch"),
    "timing": gettext_lazy("Timing off"),
    "unsure": gettext_lazy("Not sure"),
    "unclear": gettext_lazy("Not sure: hard to hear"),
    "missed": gettext_lazy("Not heard"),
}


@dataclass(frozen=True)
class Line:
    """One verdict, such as: Pitch, a semitone flat, -96 cents, 99% sure."""

    aspect: str
    verdict: Outcome
    words: str
    numbers: str


@dataclass(frozen=True)
class NoteFeedback:
    ids: tuple[str, ...]
    title: str
    status: Status
    status_name: str
    pitch: Outcome
    lines: tuple[Line, ...]
    start_s: float | None
    end_s: float | None
    curve: tuple[float | None, ...]
    """The sung pitch through the note, in semitones above the right one."""
    right_pitch: float
    """In the key and octave that the singer was judged in."""
    instead: WrongNote | None


def describe_notes(
    melody: Melody, report: Report, syllables: Syllables = "", *, scale: Scale | None = None
) -> tuple[NoteFeedback, ...]:
    """Only on the points scale is a near miss told apart from a wrong note."""
    pairs = zip(melody.notes, report.notes, strict=True)
    return tuple(_describe(note, judged, report, syllables, scale) for note, judged in pairs)


def _describe(
    note: Note, judged: NoteReport, report: Report, syllables: Syllables, scale: Scale | None
) -> NoteFeedback:
    sung = None if judged.sung is None else report.sung[judged.sung]
    timed = report.marks is not None and report.marks.rhythm is not None
    status, semitones = _status(judged, scale, timed=timed), judged.pitch.deviation or 0
    place = _("Bar %(bar)d: %(note)s") if note.bar else _("Pickup: %(note)s")
    return NoteFeedback(
        ids=note.ids,
        title=place % {"bar": note.bar, "note": note_name(note, syllables)},
        status=status,
        status_name=str(STATUS_NAMES[status]),
        pitch=judged.pitch.verdict,
        lines=_lines(judged, timed=timed) if sung else _unheard_lines(judged, timed=timed),
        start_s=sung.onset if sung else None,
        end_s=sung.offset if sung else None,
        curve=_curve(report.curve, sung, semitones) if sung else (),
        right_pitch=judged.expected_pitch or note.pitch + (report.key_shift or 0),
        instead=sung_instead(note, semitones, syllables) if status in ("near", "wrong") else None,
    )


def _status(judged: NoteReport, scale: Scale | None, *, timed: bool) -> Status:
    """Pitch comes first. A doubt about timing alone does not hide that the pitch was right."""
    if judged.pitch.verdict == "undetermined":
        return "unsure" if judged.pitch.counted else "unclear"
    if is_missed(judged):
        return "missed"
    if judged.pitch.verdict == "incorrect":
        return "near" if scale == "points" and result_of(judged.pitch) == "near" else "wrong"
    return "timing" if timed and timing_of(judged) == "incorrect" else "right"


def _unheard_lines(judged: NoteReport, *, timed: bool) -> tuple[Line, ...]:
    """For a note with no sound of its own: missed, hard to hear, or run into the one before."""
    if judged.pitch.counted:
        wrong = _("Not heard") if is_missed(judged) else _("Not right")
        note = _line(_("Note"), judged.pitch, right=_("Sung"), wrong=wrong, amount="")
    else:
        note = Line(_("Note"), "undetermined", _("Not sure"), _("Hard to hear, so its pitch is not counted"))
    if not timed or is_missed(judged) or not judged.onset.counted:
        return (note,)
    if judged.onset.verdict == "undetermined":
        return note, Line(_("Start"), "undetermined", _("Not sure"), _("No clear start"))
    if judged.onset.verdict == "correct" and timing_of(judged) == "incorrect":
        return note, _line(_("End"), judged.offset, right="", wrong=_("Out of time"), amount="")
    return note, _line(_("Start"), judged.onset, right=_("On time"), wrong=_("No clear start"), amount="")


def _lines(judged: NoteReport, *, timed: bool) -> tuple[Line, ...]:
    semitones = judged.pitch.deviation or 0.0
    cents = _("%(cents)+d cents") % {"cents": round(100 * semitones)}
    pitch = _line(_("Pitch"), judged.pitch, right=_("In tune"), wrong=_how_far(semitones), amount=cents)
    if not timed:
        return (pitch,)
    return (
        pitch,
        _timing(_("Start"), judged.onset, right=_("On time"), early=_("Early"), late=_("Late")),
        _timing(_("End"), judged.offset, right=_("Well held"), early=_("Cut short"), late=_("Held too long")),
    )


def _timing(aspect: str, verdict: Verdict, *, right: str, early: str, late: str) -> Line:
    if verdict.deviation is None:
        return _line(aspect, verdict, right=right, wrong=_("Out of time"), amount="")
    amount = _("%(seconds)+.2f s") % {"seconds": round(verdict.deviation, 2) or 0.0}
    return _line(aspect, verdict, right=right, wrong=late if verdict.deviation > 0 else early, amount=amount)


def _line(aspect: str, verdict: Verdict, *, right: str, wrong: str, amount: str) -> Line:
    words = {"correct": right, "incorrect": wrong, "undetermined": _("Not sure")}[verdict.verdict]
    if verdict.verdict == "undetermined":
        belief = _("%(percent)d%% likely right") % {"percent": round(100 * verdict.p_correct)}
    else:
        belief = _("%(percent)d%% sure") % {"percent": min(round(100 * verdict.confidence), 99)}
    return Line(aspect, verdict.verdict, words, f"{amount} · {belief}" if amount else belief)


def _how_far(semitones: float) -> str:
    size, sharp = abs(semitones), semitones > 0
    if size < ANOTHER_NOTE_SEMITONES:
        return _("A little sharp") if sharp else _("A little flat")
    if size < 1.5:
        return _("A semitone sharp") if sharp else _("A semitone flat")
    if size < 2.5:
        return _("A tone too high") if sharp else _("A tone too low")
    if round(size) == 12:
        return _("An octave too high") if sharp else _("An octave too low")
    return (_("%d semitones too high") if sharp else _("%d semitones too low")) % round(size)


def _curve(curve: Curve, sung: SungNote, deviation: float) -> tuple[float | None, ...]:
    right_pitch = sung.pitch - deviation
    frames = curve.pitch[round(sung.onset / curve.hop_s) : round(sung.offset / curve.hop_s)]
    return tuple(None if pitch is None else round(pitch - right_pitch, 2) for pitch in frames)
