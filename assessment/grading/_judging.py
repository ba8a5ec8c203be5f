"""Turns an aligned take into a verdict on the pitch, onset and offset of every note."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from assessment._frames import fold_octaves
from assessment.alignment import Matches
from assessment.grading._key import KeyTrack, deviations_from, track_key
from assessment.grading._timing import Timing, measure_timing
from assessment.grading.classifier import Standard
from assessment.policy import Policy
from assessment.report import NoteReport, SungNote
from scores.melody import Melody

PITCH_TOLERANCE = 0.5
EDGE_DOUBT_S = 0.03
_TOLERANCE_SCALES = {"lenient": 1.4, "normal": 1.0, "strict": 0.7}
_SCORE_ODDS = 12  # How much likelier a note is to be real for having a place in the score.
_NO_ONSET = 0.01  # A confidence under which the transcriber heard nothing start.
_MISSED_P = 0.02  # That a note which was not found was right all the same.
_MISSED_IN_TIME = 2  # So many notes in a row can be missed at no cost to the rhythm.
_NEARLY_RIGHT_TOLERANCES = 1.5
_FLEETING_S = 0.15  # A briefer note can pass unheard in unbroken singing.
_HELD_INTO = 0.3  # The share of a note that the one before must cover, to hide it.


@dataclass(frozen=True, eq=False)
class AlignedTake:
    melody: Melody
    sung: tuple[SungNote, ...]
    matches: Matches
    policy: Policy

    @cached_property
    def places(self) -> list[int]:
        """The melody's notes that were sung. `key` and `timing` have an entry for each."""
        return [place for place, index in enumerate(self.matches) if index is not None]

    @cached_property
    def matched(self) -> list[SungNote]:
        return [self.sung[index] for index in self.matches if index is not None]

    @cached_property
    def shifts(self) -> np.ndarray:
        return np.array([note.pitch for note in self.matched]) - [self.melody.notes[at].pitch for at in self.places]

    @cached_property
    def key(self) -> KeyTrack:
        return track_key(self.shifts, np.array([self.melody.notes[at].pitch for at in self.places], float))

    @cached_property
    def deviations(self) -> np.ndarray:
        """Semitones sharp, in the key that the policy asks for."""
        return deviations_from(self.key.keys if self.policy.key == "own" else 0.0, self.shifts)

    @cached_property
    def timing(self) -> Timing:
        return measure_timing(self.matched, [self.melody.notes[at] for at in self.places], self.melody, self.policy)

    def adds_an_octave(self, order: int) -> bool:
        """Whether a note is an octave out by a wider leap than was written.

        A singer who shirks a leap makes it narrower. In real takes, a wider one is as often our own mishearing.
        """
        if not order or abs(self.deviations[order]) <= 6:
            return False
        sung = self.matched[order].pitch - self.matched[order - 1].pitch
        return bool(abs(sung) > abs(sung - self.shifts[order] + self.shifts[order - 1]))

    def runs_on(self, order: int) -> bool:
        """Whether nothing but the score parts a matched note from the one before it."""
        before, note = self.matched[max(order - 1, 0)], self.matched[order]
        unmoved = before.offset == note.onset and abs(before.pitch - note.pitch) < PITCH_TOLERANCE
        return unmoved and note.confidence < _NO_ONSET


def judge(take: AlignedTake, standard: Standard) -> tuple[NoteReport, ...]:
    heard = {place: _heard(take, order, standard) for order, place in enumerate(take.places)}
    return tuple(heard.get(place) or _unheard(take, place, standard) for place in range(len(take.matches)))


def _heard(take: AlignedTake, order: int, standard: Standard) -> NoteReport:
    note, index = take.matched[order], take.matches[take.places[order]]
    scale, deviation = _TOLERANCE_SCALES[take.policy.strictness], float(take.deviations[order])
    tolerance = PITCH_TOLERANCE * scale
    pitch = standard.pitch.judge(
        deviation=deviation, error=abs(deviation) / tolerance, doubt=note.pitch_doubt / tolerance
    )
    if take.adds_an_octave(order) and abs(fold_octaves(deviation)) < _NEARLY_RIGHT_TOLERANCES * tolerance:
        pitch = standard.pitch.verdict(0.5, deviation=round(deviation, 3))
    onset = offset = standard.onset.verdict(0.5, deviation=0.0)
    if take.policy.rhythm != "ignore":
        timing = take.timing
        late, tolerance = float(timing.onset_deviations[order]), float(timing.onset_tolerances[order]) * scale
        onset = standard.onset.judge(
            deviation=late, error=abs(late) / tolerance, doubt=EDGE_DOUBT_S / tolerance, trust=_trust(note)
        )
        if take.runs_on(order):
            onset = standard.onset.verdict(0.5)
        offset = standard.offset.judge(
            deviation=float(timing.offset_deviations[order]),
            error=float(timing.offset_errors[order]) / scale,
            doubt=EDGE_DOUBT_S / (float(timing.offset_tolerances[order]) * scale + EDGE_DOUBT_S),
        )
    return NoteReport(index, pitch, onset, offset, round(note.pitch - deviation, 2))


def _trust(note: SungNote) -> float:
    """The probability that a note starts just here, given that the score has one."""
    return _SCORE_ODDS * note.confidence / (_SCORE_ODDS * note.confidence + 1 - note.confidence)


def _unheard(take: AlignedTake, place: int, standard: Standard) -> NoteReport:
    """The verdicts on a note that was matched to no sound: missed, or not sure where it may lie hidden in another.

    A missed note is one fault, so its timing does not count. Only in a longer run is there no rhythm either.
    """
    if _may_be_hidden(take, place):
        unsure = replace(standard.pitch.verdict(0.5), counted=False)
        return NoteReport(None, unsure, replace(unsure, counted=_is_long(take, place)), unsure)
    given_up = place >= _MISSED_IN_TIME and all(at is None for at in take.matches[place - _MISSED_IN_TIME : place])
    timing = standard.onset.verdict(0.5 if take.policy.rhythm == "ignore" else _MISSED_P)
    timing = replace(timing, counted=given_up)
    return NoteReport(None, standard.pitch.verdict(_MISSED_P), timing, timing)


def _is_long(take: AlignedTake, place: int) -> bool:
    """Whether the note lasts long enough, at the singer's tempo, that it could not pass unheard."""
    return take.melody.notes[place].beats * 60 / take.timing.tempo_bpm >= _FLEETING_S


def _may_be_hidden(take: AlignedTake, place: int) -> bool:
    """Whether the voice sounded when the note was due, and the note repeats a pitch or is a lone fleeting one."""
    order = int(np.searchsorted(take.places, place)) - 1
    if order < 0:
        return False
    melody, before, held = take.melody, take.places[order], take.matched[order]
    note, pace = melody.notes[place], melody.tempo_bpm / take.timing.tempo_bpm
    due_s = melody.seconds_at(note.beat + _HELD_INTO * note.beats) - melody.seconds_at(melody.notes[before].beat)
    repeats = note.pitch == melody.notes[before].pitch
    alone = take.places[order : order + 2] == [place - 1, place + 1]
    return held.offset - held.onset > pace * due_s and (repeats or (alone and not _is_long(take, place)))
