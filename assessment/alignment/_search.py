"""The cheapest way through a take's pieces and the score together: a segmental Viterbi search.

A state says that a written note starts with a certain piece, in a certain key. The note takes some pieces, and any
others before the next note are extra. Besides going on, the singer may leave notes out, sing one again, jump ahead or
back, and drift or slip to another key.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assessment._frames import Floats
from assessment.alignment import _costs
from assessment.alignment._costs import KEYS, MOST_PIECES
from assessment.alignment._moves import LONGEST_STEP, MISSES, STEP_SIZES, Moves
from assessment.alignment._packing import NEVER, ORIGIN, Packed, packed, price
from assessment.alignment._pieces import Pieces
from scores.melody import Melody

# In nats, and set as those in `_costs` were.
_DRIFT, _SLIP = 1.5, 7.0  # A quarter tone, and any other change of key.
_HESITATION = 3.0  # Of going on to the next note after any length of time.
_AGAIN = 5.0
_BACK, _BACK_A_NOTE = 6.0, 0.08
_AHEAD, _AHEAD_A_NOTE = 6.0, 0.16
_STOP_EARLY = 3.0  # Or of starting late.

_BAND = 160  # The places that are searched, around the best so far. This keeps long takes linear in time.


class Step(NamedTuple):
    """One go at a written note."""

    place: int
    pieces: range


class Search:
    def __init__(self, pieces: Pieces, melody: Melody) -> None:
        self._pieces, self._melody, self._places = pieces, melody, len(melody.notes)
        self._width = min(self._places, _BAND)
        self._starts = packed(_costs.start_costs(pieces))
        self._extras_before = np.append(0, np.cumsum(_costs.extra_costs(pieces)))
        # A slot is a note and the extras after it. Both are by first piece, size less 1, and pitch.
        ends = (np.arange(len(pieces))[:, None] + np.arange(1, MOST_PIECES + 1)).clip(max=len(pieces))
        self._notes = _costs.note_costs(pieces) - self._extras_before[ends][..., None]
        self._slots = packed(np.minimum.accumulate(self._notes, axis=1) + self._extras_before[ends][..., None])
        # These are padded with places before the first, so that every place has some to be reached from.
        written = np.pad([note.pitch for note in melody.notes], (LONGEST_STEP, 0))
        self._pitch_of = (2 * written[:, None] + np.arange(len(KEYS))) % len(KEYS)
        distance = np.arange(self._width)[:, None] - np.arange(self._width)
        self._jumps = packed(np.where(distance > 0, _AHEAD + _AHEAD_A_NOTE * distance, _BACK - _BACK_A_NOTE * distance))

    def best_path(self, *, pace: float | None) -> list[Step]:
        """In the order sung, so a place may come several times. `pace` is seconds sung for each second written."""
        count, width, keys = len(self._pieces), self._width, len(KEYS)
        moves = Moves(self._pieces, self._melody, pace)
        # The states of the latest pieces, and the cost of having finished each place, however long ago.
        hesitation = price(_HESITATION) if pace else 0
        recent = np.full((MOST_PIECES, LONGEST_STEP + self._places, keys), NEVER)
        finished, best = recent[0].copy(), NEVER
        before = packed(self._extras_before)
        extras = np.diff(before, prepend=0)
        unsung = packed(_unsung_costs(np.arange(self._places)))
        origins, states = np.empty((count, width, keys), np.uint32), np.arange(width * keys).reshape(width, keys)
        lows, low = [], 0
        for piece in range(count + 1):
            band, padded = slice(low, low + width), slice(low, low + LONGEST_STEP + width)
            firsts = np.arange(max(piece - MOST_PIECES, 0), piece)
            leaving = recent[firsts % MOST_PIECES, padded]
            leaving += self._slots[firsts, piece - firsts - 1][:, self._pitch_of[padded]]
            leaving += moves.slivers(piece, padded)[..., None]
            finished += extras[piece]
            finished[padded] = np.minimum(finished[padded], leaving.min(0, initial=NEVER))
            ending = finished[padded][LONGEST_STEP:] + unsung[::-1][band, None]
            best = min(best, ending.min() + before[-1] - before[piece])
            if piece == count:
                break
            in_step = _in_step(leaving, moves.steps(piece, band))
            arriving = _in_any_key(np.minimum(in_step, self._after_a_break(finished[padded], hesitation)))
            arriving = np.minimum(arriving, unsung[band, None] + (before[piece] + ORIGIN))
            origins[piece] = arriving & ORIGIN
            lows.append(low)
            latest = recent[piece % MOST_PIECES]
            latest[:] = NEVER
            latest[padded][LONGEST_STEP:] = (arriving & ~ORIGIN) + states + (self._starts[piece] + piece * states.size)
            if width < self._places and piece:
                here = low + int(finished[padded].min(1).argmin())
                low = min(max(here - width // 2, 0), self._places - width)
        return self._traced(int(best) & ORIGIN, origins, lows)

    def _after_a_break(self, finished: Packed, hesitation: int) -> Packed:
        """The cost of reaching each state with no regard to time: by going on, singing a note again, or jumping."""
        here = finished[LONGEST_STEP:]
        jumping = here.min(0) + self._jumps[:, here.argmin(0)]  # From the best place in each key.
        return np.minimum(np.minimum(finished[LONGEST_STEP - 1 : -1] + hesitation, here + price(_AGAIN)), jumping)

    def _traced(self, state: int, origins: NDArray[np.uint32], lows: list[int]) -> list[Step]:
        path, following = [], len(origins)
        while state != ORIGIN:
            piece, row, key = (int(part) for part in np.unravel_index(state, origins.shape))
            place = lows[piece] + row
            size = 1 + self._notes[piece, : following - piece, self._pitch_of[LONGEST_STEP + place, key]].argmin()
            path.append(Step(place, range(piece, piece + size)))
            state, following = int(origins[piece, row, key]), piece
        return path[::-1]


def _in_step(leaving: Packed, steps: Packed) -> Packed:
    """The cost of reaching each state from a recent note, one to three places before it."""
    width = steps.shape[2]
    each = (leaving[:, LONGEST_STEP - size :][:, :width] + steps[:, size - 1, :, None] for size in STEP_SIZES)
    return np.minimum.reduce([costs.min(0, initial=NEVER) for costs in each])


def _in_any_key(costs: Packed) -> Packed:
    around = np.concatenate([costs[:, -1:], costs, costs[:, :1]], axis=1)
    drifted = np.minimum(around[:, :-2], around[:, 2:]) + price(_DRIFT)
    return np.minimum(np.minimum(costs, drifted), costs.min(1, keepdims=True) + price(_SLIP))


def _unsung_costs(notes: NDArray[np.int_]) -> Floats:
    """Of leaving out so many notes at the start or at the end."""
    return np.minimum(MISSES[1] * notes, _STOP_EARLY + 2 * np.log1p(notes))
