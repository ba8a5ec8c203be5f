"""How a take was sung and judged, for whoever wants to weigh its marks."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessment.report import Report
from sightsing.exercises.facts import tempo_mark
from sightsing.songs.feedback import song_conditions_of
from sightsing.takes.aids import Aids
from sightsing.takes.models import Take


def aids_of(take: Take) -> Aids:
    """A take that came through the API has only the defaults."""
    return take.sung_with.aids if hasattr(take, "sung_with") else Aids()


def conditions_of(take: Take, report: Report) -> tuple[str, ...]:
    if report.song:
        return song_conditions_of(take, report)
    sentences = (_key(take, report), _rhythm(take, report), _dynamics(take, report), _scale(take), _help(take))
    return tuple(sentence for sentence in sentences if sentence)


def _key(take: Take, report: Report) -> str:
    if take.policy.key == "written":
        return _("Pitch was marked in the written key, in any octave.")
    semitones = round(((report.key_shift or 0) + 6) % 12 - 6)
    if not semitones:
        return _("Pitch was marked in the key that was sung, which was the written one.")
    if semitones > 0:
        return ngettext(
            "Pitch was marked in the key that was sung, %d semitone above the written one.",
            "Pitch was marked in the key that was sung, %d semitones above the written one.",
            semitones,
        ) % abs(semitones)
    return ngettext(
        "Pitch was marked in the key that was sung, %d semitone below the written one.",
        "Pitch was marked in the key that was sung, %d semitones below the written one.",
        -semitones,
    ) % abs(semitones)


def _rhythm(take: Take, report: Report) -> str:
    if take.policy.rhythm == "ignore":
        return _("Rhythm was not marked.")
    melody = take.version.melody
    set_bpm = take.policy.tempo_bpm or melody.tempo_bpm
    if take.policy.rhythm == "metronome":
        return _("Rhythm was marked against the metronome, at %s.") % tempo_mark(melody, set_bpm)
    return _("Rhythm was marked at the singer’s own pace, about %s.") % tempo_mark(melody, report.tempo_bpm or set_bpm)


def _dynamics(take: Take, report: Report) -> str:
    is_shown = report.marks is not None and report.marks.dynamics is not None
    return _("Dynamics are not part of the overall mark.") if is_shown and not take.policy.weights.dynamics else ""


def _scale(take: Take) -> str:
    """Points are explained beside the marks."""
    words = _("These marks are on the examiner scale, where each wrong note costs a lot.")
    return words if take.scale == "examiner" else ""


def _help(take: Take) -> str:
    if take.sample_rate is None:
        return _("The recording was uploaded.")
    aids = aids_of(take)
    used = (
        (aids.opening == "chord", _("tonic chord")),
        (aids.opening == "cadence", _("cadence")),
        (aids.metronome, _("metronome")),
        (aids.cursor, _("cursor")),
        (aids.trace, _("live pitch")),
        (aids.syllables, _("syllables")),
    )
    names = [name for is_used, name in used if is_used]
    return _("Help used: %s.") % ", ".join(names) if names else ""
