"""From the note network's onset, offset and activity in every frame, to notes."""

import numpy as np
from scipy import ndimage, signal, special

from assessment._frames import HOP_S, Floats
from assessment.pitch import PitchCurve
from assessment.transcription import Segmentation, Span
from assessment.transcription._edges import SHORTEST_FRAMES, median_length

EDGE_FRAMES = 3.0  # The standard deviation of the bump that the network learns to put on each edge.
_SURE = 0.5
_SPARE = 0.002
_SMOOTH_FRAMES = 2.5
# Chosen on takes held out of a training, for the most labelled onsets with a candidate.
_SHOULDER_SMOOTH_FRAMES = 1.5
_SHOULDER_APART_FRAMES = 7
_SUREST_SHOULDER = 0.9 * _SURE  # Only the score can make a note of one.


def decode(logits: Floats, curve: PitchCurve) -> Segmentation:
    """The sure notes and the spare ones, from logits of shape (frames, 3). The network has already heard `curve`."""
    onset, offset, activity = special.expit(logits).T
    starts = _with_shoulders(_starts(onset, activity), onset)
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
    return Segmentation(tuple(spans), tuple(spare))


def _starts(onset: Floats, activity: Floats) -> dict[int, float]:
    """The frames where a note may start, in order, each with its probability.

    That is the area under the peak, and not its height, which also falls when only the exact moment is in doubt.
    """
    smooth = ndimage.gaussian_filter1d(onset, _SMOOTH_FRAMES, mode="constant")
    peaks = signal.find_peaks(np.pad(smooth, 1), height=_SPARE / 2, distance=9)[0] - 1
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


def _with_shoulders(starts: dict[int, float], onset: Floats) -> dict[int, float]:
    """The starts, and a spare one wherever the onset curve bulges on the flank of a peak.

    Among quick notes, a faint onset beside a plain one makes no peak of its own.
    """
    bulge = -ndimage.gaussian_filter1d(onset, _SHOULDER_SMOOTH_FRAMES, order=2, mode="constant")
    peaks, confidences, shoulders = np.array(list(starts), float), np.array(list(starts.values())), {}
    for frame in signal.find_peaks(bulge, height=0, distance=_SHOULDER_APART_FRAMES)[0].tolist():
        if onset[frame] >= _SPARE and (apart := np.abs(peaks - frame)).min(initial=np.inf) >= _SHOULDER_APART_FRAMES:
            own = onset[frame] - confidences @ np.exp(-0.5 * (apart / EDGE_FRAMES) ** 2)
            shoulders[frame] = min(max(float(own), _SPARE), _SUREST_SHOULDER)
    return dict(sorted((starts | shoulders).items()))
