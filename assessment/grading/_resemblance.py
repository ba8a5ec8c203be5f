"""Tells another tune from a weak attempt at the right one."""

from typing import Literal

import numpy as np

from assessment._frames import fold_octaves
from assessment.grading._judging import AlignedTake

# Another tune resembles the score by about 0.25, and a weak singer of the right one by 0.6 or more. The limits were set
# on SSVD's takes against their own and other scores. Each pair is for takes whose notes pair off well, and badly.
_REFUSED_UNDER = 0.3, 0.42
_DOUBTED_UNDER = 0.45, 0.62
_WELL_PAIRED_TO_REFUSE, _WELL_PAIRED_TO_DOUBT = 0.85, 0.7  # Shares of the notes, sung or written, that have a match.
_NOTES_TO_REFUSE, _NOTES_TO_DOUBT = 12, 8
_SAME_STEP_SEMITONES = 0.8
_STILL_SEMITONES = 0.5
_FOLLOWS_THE_SHAPE = 0.85  # The share of steps that go the right way.


def tune_fault(take: AlignedTake) -> Literal["wrong_tune", "maybe_wrong_tune"] | None:
    """The code of the problem or the warning, where the singing is unlike the score."""
    if len(take.places) < _NOTES_TO_DOUBT:
        return None
    resemblance = _resemblance(take)
    paired = len(take.places) / max(len(take.sung), take.places[-1] - take.places[0] + 1)
    ragged = paired < _WELL_PAIRED_TO_REFUSE
    unlike = resemblance < _REFUSED_UNDER[ragged] and (ragged or not _is_untrained_voice(take))
    if unlike and len(take.places) >= _NOTES_TO_REFUSE:
        return "wrong_tune"
    return "maybe_wrong_tune" if resemblance < _DOUBTED_UNDER[paired < _WELL_PAIRED_TO_DOUBT] else None


def _resemblance(take: AlignedTake) -> float:
    """The share of all the steps, sung or passed in the score, that pair up with the right size."""
    in_step = (np.diff(take.places) == 1) & (np.diff([i for i in take.matches if i is not None]) <= 2)
    right = np.abs(fold_octaves(np.diff(take.shifts))) < _SAME_STEP_SEMITONES
    return float((in_step & right).sum()) / max(take.places[-1] - take.places[0], 1)


def _is_untrained_voice(take: AlignedTake) -> bool:
    """Whether the singer drones, or follows the tune's ups and downs without their sizes. Either gets marks."""
    sung = np.diff([note.pitch for note in take.matched])
    written = sung - np.diff(take.shifts)
    moving = np.abs(written) > _STILL_SEMITONES
    follows = (sung * written > 0)[moving].sum() >= _FOLLOWS_THE_SHAPE * moving.sum() > 0
    return bool(follows or np.median(np.abs(sung)) < _STILL_SEMITONES)
