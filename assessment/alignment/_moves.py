"""What it costs to go on from one written note to a later one, by the time that the singer took."""

import numpy as np
from numpy.typing import NDArray

from assessment._frames import Floats
from assessment.alignment import _costs
from assessment.alignment._costs import MOST_PIECES
from assessment.alignment._packing import Packed, packed, price
from assessment.alignment._pieces import Pieces
from scores.melody import Melody

# In nats, and set as those in `_costs` were.
MISSES = np.array([0, 3.0, 5.5])  # Of leaving out no note, one, and two in a row. Any more is a jump.
_TIME_LOST = 1.0  # Notes that are left out more often keep their time.

LONGEST_STEP = len(MISSES)  # In places.
STEP_SIZES = np.arange(1, LONGEST_STEP + 1)
_LENGTH_STEP = 0.02  # Written lengths are rounded to this share, so that few are different.
_SHORT_S, _LONGEST_S = 0.1, 30.0  # Shorter lengths are rounded no more finely, and longer ones count as this.


class Moves:
    """The costs of moves from the recent pieces, the earliest first. With no pace, time counts for nothing.

    A tune has few different lengths, so the costs of all pieces are worked out at once for each length.
    """

    def __init__(self, pieces: Pieces, melody: Melody, pace: float | None) -> None:
        starts_s = np.array([melody.seconds_at(note.beat) for note in melody.notes])
        held_s = np.array([melody.seconds_at(note.beat + note.beats) for note in melody.notes]) - starts_s
        sources = (np.arange(len(starts_s)) - STEP_SIZES[:, None]).clip(0)
        written_s, self._interval_of = _kinds_of_length(starts_s - starts_s[sources])
        self._first_interval_of = self._interval_of[0, (sources + 1).clip(max=len(starts_s) - 1)]
        held_s, self._held_of = _kinds_of_length(np.pad(held_s, (LONGEST_STEP, 0)))
        stops = np.arange(len(pieces) + 1)[:, None]
        firsts = (stops - np.arange(MOST_PIECES, 0, -1)).clip(0)
        taken_s = (pieces.onsets_s[stops[:-1]] - pieces.onsets_s[firsts[:-1]]).clip(0)
        voiced_before = np.append(0, np.cumsum(pieces.voiced_s))
        voiced_s, confidences = voiced_before[stops] - voiced_before[firsts], pieces.confidences[firsts]
        timing = _costs.timing_costs(taken_s[..., None], (pace or 0) * written_s)
        self._timing = packed(timing if pace else np.zeros_like(timing))
        self._slivers = packed(_costs.sliver_costs(voiced_s[..., None], (pace or 0) * held_s, confidences[..., None]))

    def slivers(self, stop: int, padded: slice) -> Packed:
        """The cost of too little sound in the slots that end before a piece, by first piece and place."""
        return self._slivers[stop, max(MOST_PIECES - stop, 0) :][:, self._held_of[padded]]

    def steps(self, piece: int, band: slice) -> Packed:
        """The cost of starting a note with the piece, by the first piece of the note before, size of step and place."""
        timing = self._timing[piece, max(MOST_PIECES - piece, 0) :]
        kept, lost = timing[:, self._interval_of[:, band]], timing[:, self._first_interval_of[:, band]]
        return np.minimum(kept, lost + price(_TIME_LOST)) + packed(MISSES)[:, None]


def _kinds_of_length(seconds: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """The different lengths, and which of them each is."""
    steps = np.round(np.log1p(seconds.clip(0, _LONGEST_S) / _SHORT_S) / _LENGTH_STEP)
    kinds, kind_of = np.unique(steps, return_inverse=True)
    return np.expm1(kinds * _LENGTH_STEP) * _SHORT_S, kind_of.reshape(seconds.shape)
