"""The default aligner. It looks for every written note in the singing, and follows the singer as a teacher would.

The score chooses among cuts that were made without it. Every pitch and time still comes from the sound.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from assessment.alignment import Matches
from assessment.alignment._pieces import Pieces, whole_notes
from assessment.alignment._search import Search, Step
from assessment.report import SungNote
from assessment.transcription import Span
from scores.melody import Melody

_PACE_OUT = 0.1  # A natural logarithm. A first guess that proves further out than this is searched again.
_APART_S = 0.35  # Sound that this much silence parts from the tune is no part of it.


class Follower:
    version = "follower-2"

    def align(self, sung: Sequence[SungNote], melody: Melody, *, timed: bool) -> Matches:
        steps = _steps(whole_notes(sung), melody, timed=timed) if sung else []
        indices = {step.place: step.pieces[0] for step in steps}
        return tuple(indices.get(place) for place in range(len(melody.notes)))

    def follow(self, pieces: Pieces, melody: Melody, *, timed: bool) -> tuple[list[Span], Matches]:
        """The notes that were sung, extra ones among them, and which stands for each note of the melody."""
        steps = _steps(pieces, melody, timed=timed)
        runs = _runs(pieces, steps)
        index_of = {run[0]: index for index, run in enumerate(runs)}
        indices = {step.place: index_of[step.pieces[0]] for step in steps}
        return [pieces.span(run) for run in runs], tuple(indices.get(place) for place in range(len(melody.notes)))


def _steps(pieces: Pieces, melody: Melody, *, timed: bool) -> list[Step]:
    search, guess = Search(pieces, melody), _guess_pace(pieces, melody) if timed else None
    steps = _last_attempts(search.best_path(pace=guess))
    if guess and (pace := _pace(pieces, melody, steps)) and abs(np.log(pace / guess)) > _PACE_OUT:
        return _last_attempts(search.best_path(pace=pace))
    return steps


def _runs(pieces: Pieces, steps: Sequence[Step]) -> list[range]:
    """The pieces of each note: the matched ones, and what else the singer surely sang within the tune."""
    firsts = {step.pieces[0] for step in steps}
    taken = {piece for step in steps for piece in step.pieces[1:]}
    runs: list[range] = []
    for piece in range(len(pieces)):
        if piece in taken or (pieces.continues[piece] and piece not in firsts):
            if runs and runs[-1].stop == piece:
                runs[-1] = range(runs[-1].start, piece + 1)
        elif piece in firsts or pieces.sure[piece]:
            runs.append(range(piece, piece + 1))
    matched = [index for index, run in enumerate(runs) if run[0] in firsts]
    if not matched:
        return runs
    apart = [pieces.onsets_s[b[0]] - pieces.offsets_s[a[-1]] >= _APART_S for a, b in pairwise(runs)]
    phrases = np.cumsum([0, *apart])
    return [
        run for run, phrase in zip(runs, phrases, strict=True) if phrases[matched[0]] <= phrase <= phrases[matched[-1]]
    ]


def _last_attempts(path: list[Step]) -> list[Step]:
    """The longest part of the path that only moves forward. Of two attempts at a note, the later one counts."""
    places = np.array([step.place for step in path])
    lengths, before = np.zeros(len(path)), np.full(len(path), -1)
    for step, place in enumerate(places):
        reachable = np.where(places[:step] < place, lengths[:step], 0)
        if reachable.any():
            before[step] = reachable.argmax()
        lengths[step] = reachable.max(initial=0) + 1 + step / len(path) ** 2
    kept, step = [], int(lengths.argmax())
    while step >= 0:
        kept.append(path[step])
        step = int(before[step])
    return kept[::-1]


def _guess_pace(pieces: Pieces, melody: Melody) -> float | None:
    """The typical time from one sure onset to the next, against that of the written notes."""
    sung_s = pieces.onsets_s[pieces.sure]
    if len(melody.notes) < 2:
        return None
    if len(sung_s) < 2:
        return 1.0
    starts = (sung_s, [melody.seconds_at(note.beat) for note in melody.notes])
    taken, written = (np.log(np.maximum(np.diff(times), 0.05)).mean() for times in starts)
    return float(np.exp(taken - written))


def _pace(pieces: Pieces, melody: Melody, steps: list[Step]) -> float | None:
    """Seconds sung for each second written."""
    times = [(pieces.onsets_s[step.pieces[0]], melody.seconds_at(melody.notes[step.place].beat)) for step in steps]
    taken, written = np.diff(times, axis=0).T
    return float(np.median(taken / np.maximum(written, 1e-3))) if len(taken) else None
