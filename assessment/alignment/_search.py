"""The cheapest way through a take's pieces and the score together: a segmental Viterbi search.

A state says that a written note starts with a certain piece, in a certain key. The note takes some pieces, and any
others before the next note are extra. Besides going on, the singer may leave notes out, sing one again, jump ahead or
back, and drift or slip to another key.

A cost is held in the high bits of an integer, and the state that it came from in the low bits. Taking a minimum then
chooses both.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assessment._frames import Floats
from assessment.alignment import _costs
from assessment.alignment._costs import KEYS, MOST_PIECES
from assessment.alignment._pieces import Pieces
from scores.melody import Melody

# In nats, and set as those in `_costs` were.
_DRIFT, _SLIP = 1.5, 7.0  # A quarter tone, and any other change of key.
_MISSES = np.array([0, 3.0, 5.5])  # Of leaving out no note, one, and two in a row. Any more is a jump.
_TIME_LOST = 1.0  # Notes that are left out more often keep their time.
_HESITATION = 3.0  # Of going on to the next note after any length of time.
_AGAIN = 5.0
_BACK, _BACK_A_NOTE = 6.0, 0.08
_AHEAD, _AHEAD_A_NOTE = 6.0, 0.16
_STOP_EARLY = 3.0  # Or of starting late.

_LONGEST_STEP = len(_MISSES)  # In places.
_BAND = 160  # The places that are searched, around the best so far. This keeps long takes linear in time.
_STEPS_A_NAT = 256
_ORIGIN = (1 << 32) - 1  # The low bits. All of them set means the start of the take.
_NEVER_NATS = 1 << 19
_NEVER = _NEVER_NATS * _STEPS_A_NAT << 32

_Packed = NDArray[np.int64]


class Step(NamedTuple):
    """One go at a written note."""

    place: int
    pieces: range


class Search:
    def __init__(self, pieces: Pieces, melody: Melody) -> None:
        self._onsets_s, self._places = pieces.onsets_s, len(melody.notes)
        self._width = min(self._places, _BAND)
        self._starts = _packed(_costs.start_costs(pieces))
        self._confidences, self._voiced_before = pieces.confidences, np.append(0, np.cumsum(pieces.voiced_s))
        self._extras_before = np.append(0, np.cumsum(_costs.extra_costs(pieces)))
        # A slot is a note and the extras after it. Both are by first piece, size less 1, and pitch.
        ends = (np.arange(len(pieces))[:, None] + np.arange(1, MOST_PIECES + 1)).clip(max=len(pieces))
        self._notes = _costs.note_costs(pieces) - self._extras_before[ends][..., None]
        self._slots = _packed(np.minimum.accumulate(self._notes, axis=1) + self._extras_before[ends][..., None])
        # These are padded with places before the first, so that every place has some to be reached from.
        written = np.pad([note.pitch for note in melody.notes], (_LONGEST_STEP, 0))
        self._pitch_of = (2 * written[:, None] + np.arange(len(KEYS))) % len(KEYS)
        self._written_s = np.pad([melody.seconds_at(note.beat) for note in melody.notes], (_LONGEST_STEP, 0), "edge")
        lengths_s = [melody.seconds_at(note.beat + note.beats) - melody.seconds_at(note.beat) for note in melody.notes]
        self._lengths_s = np.pad(lengths_s, (_LONGEST_STEP, 0))
        # For each length of step and each place in the band, the padded place that it comes from.
        self._sources = np.arange(self._width) + np.arange(_LONGEST_STEP)[::-1, None]
        distance = np.arange(self._width)[:, None] - np.arange(self._width)
        self._jumps = _packed(
            np.where(distance > 0, _AHEAD + _AHEAD_A_NOTE * distance, _BACK - _BACK_A_NOTE * distance)
        )

    def best_path(self, *, pace: float | None) -> list[Step]:
        """In the order sung, so a place may come several times. `pace` is seconds sung for each second written."""
        count, width, keys = len(self._onsets_s), self._width, len(KEYS)
        # The states of the latest pieces, and the cost of having finished each place, however long ago.
        hesitation = _price(_HESITATION) if pace else 0
        recent = np.full((MOST_PIECES, _LONGEST_STEP + self._places, keys), _NEVER)
        finished, best = recent[0].copy(), _NEVER
        before = _packed(self._extras_before)
        extras = np.diff(before, prepend=0)
        unsung = _packed(_unsung_costs(np.arange(self._places)))
        origins, states = np.empty((count, width, keys), np.uint32), np.arange(width * keys).reshape(width, keys)
        lows, low = [], 0
        for piece in range(count + 1):
            band, padded = slice(low, low + width), slice(low, low + _LONGEST_STEP + width)
            firsts = np.arange(max(piece - MOST_PIECES, 0), piece)
            leaving = recent[firsts % MOST_PIECES, padded]
            leaving += self._slots[firsts, piece - firsts - 1][:, self._pitch_of[padded]]
            if pace:
                leaving += self._slivers(firsts, piece, pace * self._lengths_s[padded])[..., None]
            finished += extras[piece]
            finished[padded] = np.minimum(finished[padded], leaving.min(0, initial=_NEVER))
            ending = finished[padded][_LONGEST_STEP:] + unsung[::-1][band, None]
            best = min(best, ending.min() + before[-1] - before[piece])
            if piece == count:
                break
            in_step = self._in_step(leaving, self._onsets_s[piece] - self._onsets_s[firsts], padded, pace)
            arriving = _in_any_key(np.minimum(in_step, self._after_a_break(finished[padded], hesitation)))
            arriving = np.minimum(arriving, unsung[band, None] + (before[piece] + _ORIGIN))
            origins[piece] = arriving & _ORIGIN
            lows.append(low)
            latest = recent[piece % MOST_PIECES]
            latest[:] = _NEVER
            latest[padded][_LONGEST_STEP:] = (
                (arriving & ~_ORIGIN) + states + (self._starts[piece] + piece * states.size)
            )
            if width < self._places and piece:
                here = low + int(finished[padded].min(1).argmin())
                low = min(max(here - width // 2, 0), self._places - width)
        return self._traced(int(best) & _ORIGIN, origins, lows)

    def _slivers(self, firsts: NDArray[np.int_], stop: int, lengths_s: Floats) -> _Packed:
        """The cost of too little sound, for the slots from each of `firsts` to `stop`, in notes of each length."""
        voiced_s = self._voiced_before[stop] - self._voiced_before[firsts, None]
        return _packed(_costs.sliver_costs(voiced_s, lengths_s, self._confidences[firsts, None]))

    def _in_step(self, leaving: _Packed, taken_s: Floats, padded: slice, pace: float | None) -> _Packed:
        """The cost of reaching each state from a recent note, one to three places before it."""
        costs = _MISSES[:, None]
        if pace:
            written_s = pace * self._written_s[padded]
            timing = _costs.timing_costs(taken_s[:, None, None], written_s[_LONGEST_STEP:] - written_s[self._sources])
            costs = costs + np.minimum(timing, timing[:, 0, (self._sources - _LONGEST_STEP + 1).clip(0)] + _TIME_LOST)
        return (leaving[:, self._sources] + _packed(costs)[..., None]).min((0, 1), initial=_NEVER)

    def _after_a_break(self, finished: _Packed, hesitation: int) -> _Packed:
        """The cost of reaching each state with no regard to time: by going on, singing a note again, or jumping."""
        here = finished[_LONGEST_STEP:]
        jumping = here.min(0) + self._jumps[:, here.argmin(0)]  # From the best place in each key.
        return np.minimum(np.minimum(finished[_LONGEST_STEP - 1 : -1] + hesitation, here + _price(_AGAIN)), jumping)

    def _traced(self, state: int, origins: NDArray[np.uint32], lows: list[int]) -> list[Step]:
        path, following = [], len(origins)
        while state != _ORIGIN:
            piece, row, key = (int(part) for part in np.unravel_index(state, origins.shape))
            place = lows[piece] + row
            size = 1 + self._notes[piece, : following - piece, self._pitch_of[_LONGEST_STEP + place, key]].argmin()
            path.append(Step(place, range(piece, piece + size)))
            state, following = int(origins[piece, row, key]), piece
        return path[::-1]


def _price(nats: float) -> int:
    """One cost, packed."""
    return int(nats * _STEPS_A_NAT) << 32


def _packed(nats: Floats) -> _Packed:
    return (np.minimum(nats, _NEVER_NATS) * _STEPS_A_NAT).astype(np.int64) << 32


def _in_any_key(costs: _Packed) -> _Packed:
    around = np.concatenate([costs[:, -1:], costs, costs[:, :1]], axis=1)
    drifted = np.minimum(around[:, :-2], around[:, 2:]) + _price(_DRIFT)
    return np.minimum(np.minimum(costs, drifted), costs.min(1, keepdims=True) + _price(_SLIP))


def _unsung_costs(notes: NDArray[np.int_]) -> Floats:
    """Of leaving out so many notes at the start or at the end."""
    return np.minimum(_MISSES[1] * notes, _STOP_EARLY + 2 * np.log1p(notes))
