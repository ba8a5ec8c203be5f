"""From the note network's onset, offset and activity in every frame, to notes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import ndimage, signal, special

from assessment._frames import HOP_S, Floats
from assessment.pitch import PitchCurve
from assessment.transcription import Segmentation, Span
from assessment.transcription._edges import SHORTEST_FRAMES, median_length
from assessment.transcription._measuring import weighted_median

EDGE_FRAMES = 3.0  # The standard deviation of the bump that the network learns to put on each edge.
_SURE = 0.5
_SPARE = 0.1
_SMOOTH_FRAMES = 2.5
# Where one note runs into the next, the network marks the onset early. The delay fades as the gap grows.
_RUN_ON_DELAY_S, _RUN_ON_GAP_S = 0.02, 0.15
_UNBROKEN = 0.85  # The activity never falls below this across a slur.
_FEW_SLURS = 0.25
_LEAST_SLUR = 1.3


def decode(logits: Floats, curve: PitchCurve) -> Segmentation:
    onset, offset, activity = special.expit(logits).T
    starts = _without_scoops(_starts(onset, activity), activity, curve)
    sure = [frame for frame, confidence in starts.items() if confidence >= _SURE]
    spans: list[Span] = []
    spare: list[Span] = []
    for start, confidence in starts.items():
        later = np.searchsorted(sure, start, side="right")
        limit = sure[later] if later < len(sure) else len(onset) - 1
        if limit - start < SHORTEST_FRAMES:
            continue
        end = start + median_length(offset[start : limit + 1], activity[start : limit + 1])
        if activity[start:end].mean() > 0.3:
            (spans if confidence >= _SURE else spare).append(Span(start * HOP_S, end * HOP_S, confidence))
    return Segmentation(_delayed(spans), tuple(spare))


def _starts(onset: Floats, activity: Floats) -> dict[int, float]:
    """The frames where a note may start, in order, each with its probability.

    That is the area under the peak, and not its height, which also falls when only the exact moment is in doubt.
    """
    smooth = ndimage.gaussian_filter1d(onset, _SMOOTH_FRAMES, mode="constant")
    peaks = signal.find_peaks(np.pad(smooth, 1), height=0.03, distance=9)[0] - 1
    bounds = [0, *((peaks[1:] + peaks[:-1]) // 2), len(onset)]
    starts = {}
    for peak, low, high in zip(peaks.tolist(), bounds, bounds[1:], strict=False):
        area = onset[max(peak - 8, low) : min(peak + 9, high)].sum() / (EDGE_FRAMES * np.sqrt(2 * np.pi))
        if area >= _SPARE:
            starts[peak] = min(float(area), 1.0)
    # Singing that follows silence has started somewhere, even if it crept in or the recording began inside it.
    labels, _ = ndimage.label(ndimage.median_filter(activity, 5) > 0.5)
    for (run,) in ndimage.find_objects(labels):
        near = [frame for frame in range(run.start - 10, min(run.start + 15, run.stop)) if frame in starts]
        after_silence = activity[max(run.start - 12, 0) : run.start].sum() < 4
        if after_silence and run.stop - run.start >= 15 and activity[run].mean() > 0.75:
            best = max(near, key=starts.__getitem__, default=run.start)
            starts[best] = max(starts.get(best, 0), _SURE)
    return dict(sorted(starts.items()))


def _without_scoops(starts: dict[int, float], activity: Floats, curve: PitchCurve) -> dict[int, float]:
    """Where a singer gives nearly every note its own syllable, a small slide inside one is a scoop and not a new note.

    Its onset stays as a spare, which the score may still call for.
    """
    sure = [frame for frame, confidence in starts.items() if confidence >= _SURE]
    slurs = [at for at in range(1, len(sure)) if activity[max(sure[at] - 8, 0) : sure[at] + 3].min() >= _UNBROKEN]
    if len(slurs) >= _FEW_SLURS * len(sure):
        return starts
    bounds, weights = [*sure, len(activity)], curve.voicing * activity + 1e-6
    pitches = [weighted_median(curve.midi[low:high], weights[low:high]) for low, high in pairwise(bounds)]
    return starts | {sure[at]: 0.9 * _SURE for at in slurs if abs(pitches[at] - pitches[at - 1]) < _LEAST_SLUR}


def _delayed(spans: list[Span]) -> tuple[Span, ...]:
    gaps_s = [np.inf, *(after.onset_s - before.offset_s for before, after in pairwise(spans))]
    delays_s = np.round(_RUN_ON_DELAY_S * np.exp(-np.array(gaps_s) / _RUN_ON_GAP_S) / HOP_S) * HOP_S
    return tuple(
        replace(span, onset_s=span.onset_s + delay) for span, delay in zip(spans, delays_s.tolist(), strict=False)
    )
