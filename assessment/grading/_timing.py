"""When each sung note should have started and ended, by the singer's own tempo or by the click."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assessment._frames import Floats
from assessment.policy import Policy
from assessment.report import SungNote
from assessment.transcription._measuring import weighted_median
from scores.melody import Melody, Note

ONSET_TOLERANCE_BEATS = 0.25
_LEAST_TOLERANCE_S = 0.07  # Closer than this, the transcriber cannot tell.
_CONSONANT_S = 0.12  # The next syllable may take this much from any note.
SHORTFALL_TOLERANCE = 0.42  # Beyond that, a breath may take this share of the note.
_REACH_NOTES = 4.0
_LATENCY_RANGE_S = (-0.05, 0.65)
_LATENCY_SLACK_S = 0.06  # How far a measured latency may be corrected from the take.


@dataclass(frozen=True, eq=False)
class Timing:
    """Each array has an entry for each matched note. Times are seconds, and positive is late."""

    onset_deviations: Floats
    onset_tolerances: Floats
    offset_deviations: Floats
    offset_errors: Floats
    """In tolerances."""
    offset_tolerances: Floats
    paces: Floats
    """Seconds that the singer took for each written second, around each note."""
    tempo_bpm: float
    latency_s: float | None


def measure_timing(sung: Sequence[SungNote], notes: Sequence[Note], melody: Melody, policy: Policy) -> Timing:
    """`sung` and `notes` are the matched pairs, in order."""
    tempo_bpm = policy.tempo_bpm or melody.tempo_bpm
    starts = np.array([melody.seconds_at(note.beat, tempo_bpm=tempo_bpm) for note in notes])
    ends = np.array([melody.seconds_at(note.beat + note.beats, tempo_bpm=tempo_bpm) for note in notes])
    onsets, offsets = np.array([(note.onset, note.offset) for note in sung]).T
    written, taken = np.maximum(np.diff(starts), 1e-3), np.diff(onsets)
    paused = np.array([note.fermata for note in notes])
    paces = _local_paces(taken, written, paused[:-1])
    beats_s = (ends - starts) / [note.beats for note in notes] * _pulse(melody)
    latency_s = None
    if policy.rhythm == "metronome":
        deviations, latency_s = _against_the_click(onsets - starts, policy)
        expected, tolerances = np.ones_like(paces), ONSET_TOLERANCE_BEATS * beats_s
    else:
        # A listener allows more after a long note than after a short one.
        span = np.sqrt(np.append(beats_s[0], written) / beats_s).clip(0.6, 2)
        expected, tolerances = paces, ONSET_TOLERANCE_BEATS * beats_s * paces * span
        # Notes that were left out are fault enough, so they may keep their time or lose it.
        following_s = np.array([melody.seconds_at(beat, tempo_bpm=tempo_bpm) for beat in _next_beats(notes, melody)])
        soonest, latest = (following_s - starts[:-1]) * paces[1:], written * paces[1:]
        deviations = _against_own_tempo(taken - taken.clip(np.minimum(soonest, latest), latest), tolerances, paused)
    tolerances = np.maximum(tolerances, _LEAST_TOLERANCE_S)

    held, lengths = offsets - onsets, (ends - starts) * expected
    # A note cut off by an early next note is charged to that note alone.
    room = np.minimum(lengths, np.append(taken, np.inf)).clip(1e-3)
    breaths = room * SHORTFALL_TOLERANCE
    short = np.where([note.staccato for note in notes], 0, (room - held - _CONSONANT_S) / breaths)
    following = {round(note.beat, 4) for note in melody.notes}
    rest_follows = np.array([round(note.beat + note.beats, 4) not in following for note in notes]) & ~paused
    rest_follows[-1] &= notes[-1] is not melody.notes[-1]
    long = rest_follows * (held - lengths) / (0.5 * beats_s * expected)
    offset_errors = np.maximum(np.maximum(short, long), 0)
    pace = weighted_median(taken / written, written) if len(taken) else 1.0
    return Timing(
        deviations, tolerances, held - lengths, offset_errors, breaths, paces, tempo_bpm / max(pace, 1e-3), latency_s
    )


def _next_beats(notes: Sequence[Note], melody: Melody) -> Floats:
    """Where the written note after each of `notes` but the last starts, whether or not it was sung."""
    beats = np.array([note.beat for note in melody.notes])
    return beats[np.searchsorted(beats, [note.beat for note in notes[:-1]], side="right").clip(max=len(beats) - 1)]


def _pulse(melody: Melody) -> float:
    """The beat that is counted, in quarter notes: dotted in compound time."""
    count, unit = melody.bars[0].metre if melody.bars else (4, 4)
    return min(max(4 / unit * (3 if count % 3 == 0 and unit >= 8 else 1), 1), 2)


def _local_paces(taken: Floats, written: Floats, paused: np.ndarray) -> Floats:
    """The typical pace of the steps around each note, leaving out the step into it, which is the one to be judged."""
    if len(taken) < 2:
        return np.full(len(taken) + 1, taken[0] / written[0] if len(taken) else 1.0).clip(1e-3)
    ratios, paces = np.log(np.maximum(taken, 1e-3) / written), []
    for note in range(len(taken) + 1):
        near = np.arange(max(note - 13, 0), min(note + 12, len(taken)))
        weights = np.exp(-0.5 * ((near + 1 - note) / _REACH_NOTES) ** 2) * np.sqrt(written[near])
        weights = weights * (near + 1 != note) * ~paused[near] + 1e-9
        middle = weighted_median(ratios[near], weights)
        weights *= np.exp(-(((ratios[near] - middle) / 0.25) ** 2))
        paces.append(np.exp(weights @ ratios[near] / weights.sum()))
    return np.array(paces)


def _against_own_tempo(step_errors: Floats, tolerances: Floats, paused: np.ndarray) -> Floats:
    steps = np.append(0, np.where(paused[:-1], np.minimum(step_errors, 0), step_errors))
    deviations = steps.copy()
    for note in range(2, len(steps)):
        # After one misplaced note, a singer who comes back to the old beat is right.
        from_two_back = steps[note] + deviations[note - 1]
        if abs(deviations[note - 1]) > 0.7 * tolerances[note - 1] and abs(from_two_back) < abs(steps[note]):
            deviations[note] = from_two_back
    return deviations


def _against_the_click(lags: Floats, policy: Policy) -> tuple[Floats, float | None]:
    """The device's latency is the lag that the opening notes share. Later ones may hold the singer's own drift."""
    lag = float(np.median(lags[:7]))
    if policy.beat_zero_s is None:
        return lags - lag, None
    low, high = _LATENCY_RANGE_S
    if policy.latency_s is not None:
        low, high = policy.latency_s - _LATENCY_SLACK_S, policy.latency_s + _LATENCY_SLACK_S
    latency_s = float(np.clip(lag - policy.beat_zero_s, low, high))
    return lags - policy.beat_zero_s - latency_s, latency_s
