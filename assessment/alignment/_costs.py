"""What each reading of a take costs the follower, in nats: negative log odds, so that less is likelier.

The constants were set on PJS and VocalSet, whole and with notes cut out, and on MAST. docs/accuracy.md says how.
"""

import numpy as np

from assessment._frames import Floats, fold_octaves
from assessment.alignment._pieces import Pieces

KEYS = np.arange(0, 12, 0.5)  # Semitones from the written key.
MOST_PIECES = 8  # From the start of one note to the next. Timing is not compared across more.

# Where notes start.
_SCORE_HINT = 0.06  # Is added to the transcriber's confidence, where the score calls for a note.
_SUREST = 0.97  # No confidence counts for more, so that a note can run through any onset.
_SUREST_SLURRED = 0.6  # With no consonant, the onset may be only a scoop or a waver.
# What is no written note.
_EXTRA_START = 1.5
_EXTRA_TAIL = 1.5  # For cutting a piece off a note that the transcriber heard as whole.
_EXTRA_A_SECOND, _EXTRA_LONGEST_S = 4.0, 0.4
# What one note is like.
_GAP_A_SECOND = 6.0
_UNEVEN_A_SECOND, _UNEVEN_SEMITONES = 12.0, 0.6  # For the time that it spends so far from its own pitch.
_GLIDE_S = 0.04  # So much of each piece is free of that.
# Its pitch is right, near or anywhere, with these probabilities and standard deviations.
_IN_TUNE, _IN_TUNE_SEMITONES = 0.75, 0.4
_NEAR, _NEAR_SEMITONES = 0.19, 1.4
_UNSETTLED_SEMITONE_S = 0.03  # Over a note's length, this is how far a brief one may stray besides.
_CHANCE_SEMITONES = 8  # The range in which the pitch of an extra note might lie.
# Its length is in time or out of it. The spreads are of the natural logarithm of the length with the floor added.
_TIMING_FLOOR_S = 0.1
_IN_TIME, _IN_TIME_SPREAD = -1.3, 0.18
_OUT_OF_TIME, _OUT_OF_TIME_SPREAD = 1.5, 0.7
# It sounds for at least this share of its length. A briefer sound may be the slide towards a note that never came.
_SLIVER, _SLIVER_SHARE = 6.0, 0.5


def start_costs(pieces: Pieces) -> Floats:
    """Of a written note starting with each piece."""
    return -np.log(pieces.confidences + _SCORE_HINT)


def extra_costs(pieces: Pieces) -> Floats:
    """Of each piece being no part of a written note. A brief, doubtful or distant one costs little."""
    start = _EXTRA_START * pieces.confidences + _EXTRA_TAIL * pieces.continues
    return pieces.nearness * (start + _EXTRA_A_SECOND * pieces.voiced_s.clip(max=_EXTRA_LONGEST_S))


def note_costs(pieces: Pieces) -> Floats:
    """Of each run of pieces being one note, by its first piece, its size less 1, and the pitch in `KEYS` it stands for.

    However wrong its pitch, that costs little more than a right one. So a wrong note is matched and judged, and no
    sliver of the right pitch is found in its place.
    """
    members = np.arange(len(pieces))[:, None] + np.arange(MOST_PIECES)
    beyond, members = members >= len(pieces), members.clip(max=len(pieces) - 1)
    gaps_s = np.append(0, pieces.onsets_s[1:] - pieces.offsets_s[:-1]).clip(0)
    surest = np.where(pieces.slurred, _SUREST_SLURRED, _SUREST)
    passing = _GAP_A_SECOND * gaps_s - np.log1p(-(pieces.confidences * pieces.nearness).clip(max=surest))
    joining = np.cumsum(passing[members], axis=1) - passing[:, None]
    each_s = pieces.voiced_s[members][:, None] * np.tri(MOST_PIECES) + 1e-9
    pitches, uneven_s = _pitches_of_runs(pieces.pitches[members], each_s)
    shape = joining + _UNEVEN_A_SECOND * uneven_s
    return np.where(beyond, np.inf, shape)[..., None] + _tuning_costs(pitches, each_s.sum(2))


def _pitches_of_runs(pitches: Floats, each_s: Floats) -> tuple[Floats, Floats]:
    """The pitch of each run, and the seconds that it spends at others.

    `pitches` are by first piece and member, and `each_s` is how long each is voiced, by first piece, size and member.
    """
    longest = np.take_along_axis(pitches, each_s.argmax(2), axis=1)
    away = fold_octaves(pitches[:, None] - longest[..., None])
    near = each_s * np.exp(-0.5 * away**2)
    centres = (near * away).sum(2) / near.sum(2)
    unlike = 1 - np.exp(-0.5 * ((away - centres[..., None]) / _UNEVEN_SEMITONES) ** 2)
    return longest + centres, ((each_s - _GLIDE_S).clip(0) * unlike).sum(2)


def _tuning_costs(pitches: Floats, voiced_s: Floats) -> Floats:
    """Of each sung pitch standing for each pitch in `KEYS`."""
    errors = fold_octaves(pitches[..., None] - KEYS)
    spread = np.hypot(_IN_TUNE_SEMITONES, _UNSETTLED_SEMITONE_S / voiced_s.clip(_UNSETTLED_SEMITONE_S))[..., None]
    density = (
        _IN_TUNE * _normal(errors, spread) + _NEAR * _normal(errors, _NEAR_SEMITONES) + (1 - _IN_TUNE - _NEAR) / 12
    )
    return -np.log(_CHANCE_SEMITONES * density)


def timing_costs(taken_s: Floats, expected_s: Floats) -> Floats:
    """Of the time from one note's start to the next."""
    squared = (np.log(taken_s + _TIMING_FLOOR_S) - np.log(expected_s + _TIMING_FLOOR_S)) ** 2 / 2
    return np.minimum(_IN_TIME + squared / _IN_TIME_SPREAD**2, _OUT_OF_TIME + squared / _OUT_OF_TIME_SPREAD**2)


def sliver_costs(voiced_s: Floats, written_s: Floats, confidences: Floats) -> Floats:
    """Of a sound far shorter than a written note standing for it. With a sure onset it is staccato, and free."""
    return _SLIVER * (1 - confidences) * np.log(np.maximum(_SLIVER_SHARE * written_s / (voiced_s + 1e-3), 1))


def _normal(values: Floats, deviation: Floats | float) -> Floats:
    return np.exp(-0.5 * (values / deviation) ** 2) / (deviation * np.sqrt(2 * np.pi))
