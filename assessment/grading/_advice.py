"""The two or three most useful things to fix. Each finder offers remarks with a weight: roughly, the notes at stake."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from assessment._frames import fold_octaves
from assessment.grading._judging import AlignedTake
from assessment.grading._key import SLIP_NOTES
from assessment.remarks import Remark, remark
from assessment.report import Marks, NoteReport
from scores.solfege import syllable

_MOST = 3
_OFF_KEY_SEMITONES = 0.5
_DRIFT_SEMITONES = 0.6  # From the start to the end.
_LEAP_SEMITONES = 3
_SLOW, _FAST = 0.6, 1.6  # Shares of the set tempo. A careful beginner's two thirds passes.

_Offers = Iterator[tuple[float, Remark]]


def advise(take: AlignedTake, notes: Sequence[NoteReport], marks: Marks) -> tuple[Remark, ...]:
    offers = [*_about_the_key(take), *_about_pitches(take, notes), *_about_the_way_through(take, notes)]
    if take.policy.rhythm != "ignore":
        offers += [*_about_tempo(take), *_about_rhythms(take, notes)]
    if marks.dynamics is not None and marks.dynamics < 65:
        offers.append((0.5, remark("dynamics")))
    chosen: list[Remark] = []
    for _, offer in sorted(offers, key=lambda offer: -offer[0]):
        if not any(offer.code == other.code or set(offer.notes) & set(other.notes) for other in chosen):
            chosen.append(offer)
    if not chosen:
        return (remark("well_done" if marks.overall >= 90 else "nearly_there"),)
    return tuple(sorted(chosen[:_MOST], key=lambda offer: offer.notes[:1]))


def _at(take: AlignedTake, code: str, *places: int, **values: object) -> Remark:
    note = take.melody.notes[places[0]]
    return remark(code, notes=places, bar=note.bar, syllable=syllable(note), **values)


def _how_far(semitones: float) -> str:
    size = abs(semitones)
    if abs(size - 12) < 0.75:
        return "an octave too low" if semitones < 0 else "an octave too high"
    if size >= 2.5:
        return "much too low" if semitones < 0 else "much too high"
    amount = "a little" if size < 0.75 else "a semitone" if size < 1.5 else "a tone"
    return f"{amount} {'flat' if semitones < 0 else 'sharp'}"


def _started_off_key(take: AlignedTake) -> bool:
    """Whether the singer had to keep to the written key, and began in another."""
    return take.policy.key == "written" and abs(float(fold_octaves(take.key.start))) > _OFF_KEY_SEMITONES


def _about_the_key(take: AlignedTake) -> _Offers:
    key = take.key
    if _started_off_key(take):
        yield 20, remark("started_off_key", how_far=_how_far(float(fold_octaves(key.start))))
    if key.step_size != 1:
        yield 20, remark("steps_narrow" if key.step_size < 1 else "steps_wide")
    if abs(key.drift) > _DRIFT_SEMITONES:
        yield 1 + 2 * abs(key.drift), remark("sinking" if key.drift < 0 else "rising")
    for order, size in key.slips.items():
        places = take.places[order : order + SLIP_NOTES]
        yield 4, _at(take, "slipped" if order else "started_off_key", *places, how_far=_how_far(size))


def _about_pitches(take: AlignedTake, notes: Sequence[NoteReport]) -> _Offers:
    if _started_off_key(take) or take.key.step_size != 1:
        return  # Every note is out for the one reason.
    written = take.melody.notes
    wrong = [(at, notes[at].pitch.deviation or 0.0) for at in take.places if notes[at].pitch.verdict == "incorrect"]
    for place, deviation in wrong:
        alike = [at for at, other in wrong if written[at].pitch == written[place].pitch and other * deviation > 0]
        weight = notes[place].pitch.confidence + min(abs(deviation), 2) / 4
        if len(alike) >= 3 and abs(deviation) < 2.5:
            yield len(alike), _at(take, "often_flat" if deviation < 0 else "often_sharp", *alike)
        elif code := _leap_fault(take, notes, place):
            yield weight + 0.5, _at(take, code, place, how_far=_how_far(deviation))
        else:
            yield weight, _at(take, "note_out", place, how_far=_how_far(deviation))


def _leap_fault(take: AlignedTake, notes: Sequence[NoteReport], place: int) -> str | None:
    """Whether a wrong note ends a leap from a right one that was sung too narrow or too wide. Else None."""
    before, index = notes[max(place - 1, 0)], notes[place].sung
    leap = take.melody.notes[place].pitch - take.melody.notes[max(place - 1, 0)].pitch
    if abs(leap) < _LEAP_SEMITONES or before.sung is None or index is None or before.pitch.verdict != "correct":
        return None
    share = (take.sung[index].pitch - take.sung[before.sung].pitch) / leap
    narrow = leap * (notes[place].pitch.deviation or 0) < 0
    if share * abs(leap) < -_OFF_KEY_SEMITONES or narrow != (share < 1):
        return None  # It went the other way, or in another octave.
    return "leap_narrow" if narrow else "leap_wide"


def _about_the_way_through(take: AlignedTake, notes: Sequence[NoteReport]) -> _Offers:
    for missed, group in groupby(range(len(notes)), key=lambda place: notes[place].sung is None):
        run = list(group)
        if not missed:
            continue
        if notes[run[0]].pitch.verdict != "incorrect":
            if notes[run[0]].onset.counted:  # Else it was too brief for us to hear.
                yield 1, _at(take, "run_together", *run)
        elif run[-1] == len(notes) - 1 and len(run) > 1:
            yield 1 + len(run), _at(take, "stopped_early", *run)
        else:
            yield 0.6 + len(run), _at(take, "missed_note" if len(run) == 1 else "missed_notes", *run)
    indices = [index for index in take.matches if index is not None]
    for place, added in zip(take.places[1:], np.diff(indices) - 1, strict=True):
        if added >= 3:
            yield 2.5, _at(take, "went_back", place)


def _about_tempo(take: AlignedTake) -> _Offers:
    timing, third = take.timing, len(take.places) // 3
    speed = timing.tempo_bpm / (take.policy.tempo_bpm or take.melody.tempo_bpm)
    if third and not _SLOW <= speed <= _FAST:
        yield 3, remark("very_slow" if speed < 1 else "very_fast")
    if third < 3:
        return
    if take.policy.rhythm == "metronome":
        behind = float(np.median((timing.onset_deviations / timing.onset_tolerances)[-third:]))
        if abs(behind) > 0.8:
            yield third, remark("behind_the_click" if behind > 0 else "ahead_of_the_click")
    elif abs(change := np.log(np.median(timing.paces[-third:]) / np.median(timing.paces[:third]))) > 0.12:
        yield 12 * abs(change), remark("dragging" if change > 0 else "rushing")


def _about_rhythms(take: AlignedTake, notes: Sequence[NoteReport]) -> _Offers:
    written = take.melody.notes
    for order, place in enumerate(take.places):
        onset, offset = notes[place].onset, notes[place].offset
        if take.runs_on(order):
            yield 1, _at(take, "run_together", place)
        elif onset.verdict != "correct" and place and notes[place - 1].sung is not None:
            early = (onset.deviation or 0) < 0
            if early and np.isclose(written[place - 1].beats, 3 * written[place].beats) and onset.p_correct < 0.5:
                yield 1.8, _at(take, "dotted_evened", place - 1, place)
            elif onset.verdict == "incorrect":
                yield onset.confidence, _at(take, "came_early" if early else "came_late", place)
        if offset.verdict == "incorrect":
            yield 0.6 * offset.confidence, _at(take, "cut_short" if (offset.deviation or 0) < 0 else "held_over", place)
