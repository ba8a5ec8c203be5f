"""The default way into notation: sung notes are given a tempo, a metre, values and a key. It needs no torch."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from assessment._frames import Floats
from assessment.notation import FASTEST_BPM, SLOWEST_BPM
from assessment.notation._metres import TICKS, Metre, bar_ticks, is_usable
from assessment.notation._pitches import semitones
from assessment.notation._rhythm import find_rhythm, written_ends
from assessment.notation._writing import check_heard, check_settings, write_down
from assessment.report import Report, SungNote
from scores.melody import Melody
from scores.score import Score

_LONGEST_SILENCE_S = 4.0
_PACE_NOTES = 4
_PACES = 9


def quantise(
    sung: Sequence[SungNote],
    *,
    tempo_bpm: float | None = None,
    metre: Metre | None = None,
    in_key: bool = False,
    title: str = "",
) -> Score:
    """Guesses what is not given. The score's `original` is ABC, for a person to correct.

    `in_key` writes the notes of a scale that were probably meant, where the singing falls between semitones.
    """
    check_settings(tempo_bpm, metre)
    check_heard(len(sung))
    onsets_s, offsets_s = _times(sung)
    rhythm = find_rhythm(onsets_s, tempo_bpm=tempo_bpm, metre=metre)
    pitches = semitones(np.array([note.pitch for note in sung]), in_key=in_key)
    notes = zip(pitches, rhythm.ticks, written_ends(rhythm, onsets_s, offsets_s), strict=True)
    return write_down(list(notes), metre=rhythm.metre, tempo_bpm=tempo_bpm or round(rhythm.tempo_bpm), title=title)


def as_sung(report: Report, melody: Melody, *, clef: str | None = None) -> Score:
    """A take in the key, octave and metre of its melody, so that the two can be compared.

    The melody sets only that frame. Each pitch is the nearest semitone in the key that the take was judged in, and each
    value comes from the times that were sung, at the pace that the singer had just then.
    """
    check_heard(len(report.sung))
    onsets_s, offsets_s = _times(report.sung)
    metre, first_tick = _frame(report, melody)
    tempo_bpm = report.tempo_bpm and float(np.clip(report.tempo_bpm, SLOWEST_BPM, FASTEST_BPM))
    if tempo_bpm and report.latency_s is None:  # With a metronome, the singer's own pace does not count.
        onsets_s, offsets_s = _at_one_pace(onsets_s, offsets_s, report, melody, tempo_bpm)
    rhythm = find_rhythm(onsets_s, tempo_bpm=tempo_bpm, metre=metre, first_tick=first_tick)
    notes = zip(_in_written_key(report, melody), rhythm.ticks, written_ends(rhythm, onsets_s, offsets_s), strict=True)
    key = melody.notes[0].key
    return write_down(list(notes), metre=rhythm.metre, tempo_bpm=round(rhythm.tempo_bpm), key=key, clef=clef)


def _times(sung: Sequence[SungNote]) -> tuple[Floats, Floats]:
    """Onsets and offsets, with a long pause cut to a bar or two."""
    onsets_s, offsets_s = np.array([(note.onset, note.offset) for note in sung]).T
    cut_s = np.cumsum([0, *np.maximum(onsets_s[1:] - offsets_s[:-1] - _LONGEST_SILENCE_S, 0)])
    return onsets_s - cut_s, offsets_s - cut_s


def _at_one_pace(
    onsets_s: Floats, offsets_s: Floats, report: Report, melody: Melody, tempo_bpm: float
) -> tuple[Floats, Floats]:
    """Takes out slow changes of tempo, or one who sets off fast would have quarter notes written as eighths.

    The pace is measured over several notes, and then smoothed by a median, so a wrong value or a hesitation stays.
    """
    matched = sorted(
        (judged.sung, note.beat)
        for note, judged in zip(melody.notes, report.notes, strict=False)
        if judged.sung is not None and judged.sung < len(onsets_s)
    )
    paces = {
        (first + last) / 2: (onsets_s[last] - onsets_s[first]) / (end - start)
        for (first, start), (last, end) in zip(matched, matched[_PACE_NOTES:], strict=False)
        if last - first == _PACE_NOTES and end > start
    }
    if len(paces) < _PACES:
        return onsets_s, offsets_s
    beat_s = ndimage.median_filter(list(paces.values()), _PACES, mode="mirror")
    stretch = 60 / tempo_bpm / np.interp(np.arange(len(onsets_s)) + 0.5, list(paces), beat_s)
    even_s = np.cumsum([0, *(np.diff(onsets_s) * stretch[:-1])])
    return even_s, even_s + (offsets_s - onsets_s) * stretch


def _frame(report: Report, melody: Melody) -> tuple[Metre | None, int | None]:
    """The melody's metre, and the place in the bar of the note that the take begins with."""
    if not melody.bars or not is_usable(metre := melody.bars[0].metre):
        return None, None
    first = next((note for note, judged in zip(melody.notes, report.notes, strict=False) if judged.sung == 0), None)
    return metre, None if first is None else round((first.beat - melody.bars[0].beats) * TICKS) % bar_ticks(metre)


def _in_written_key(report: Report, melody: Melody) -> list[int]:
    """An extra note takes the key of the nearest note that was judged."""
    shifts = {
        judged.sung: judged.expected_pitch - note.pitch
        for note, judged in zip(melody.notes, report.notes, strict=False)
        if judged.sung is not None and judged.expected_pitch is not None
    } or {0: report.key_shift or 0.0}
    return [
        round(note.pitch - shifts[index if index in shifts else min(shifts, key=lambda at: abs(at - index))])
        for index, note in enumerate(report.sung)
    ]
