"""Notes split by hysteresis on the pitch curve (Molina et al., 2015), as Schramm et al. (2015) transcribe.

A new note starts where the pitch leaves the running mean of the present one by more than half a semitone, provided
that it stays away until the area between them passes a threshold. Vibrato returns too soon to do so.

Departures, with constants chosen on every second one of SSVD's training takes:
- Molina's trained voicing classifier is replaced by the tracker's voicing and two rules of level. A frame is unvoiced
  if it is far below the take's loud parts, or in a dip between two louder stretches, such as a consonant.
- A note starts where its level has risen, since the tracker also hears pitch in the m of mi and the l of la.
"""

from itertools import pairwise

import numpy as np
import torch
from scipy import ndimage

from assessment._frames import HOP_S, WORKING_RMS, Floats, frame_power
from assessment.audio import Samples
from assessment.pitch import PitchCurve
from assessment.transcription import Segmentation, Span

_INTERVAL = 0.5
_AREA = 0.15  # Semitones times seconds.
_SHORTEST_FRAMES = 10
_SCOOP_FRAMES = 15
_FAINTEST_DB = -25
_DIP_DB = 7
_DIP_FRAMES = 25
_RISE_DB = 9
_RISE_FRAMES = 15
_EARLY_FRAMES = 2  # The tracker's window hears a note before its centre has reached it.


class HysteresisTranscriber:
    version = "hysteresis"

    def __init__(self, device: torch.device) -> None:
        """Nothing here runs on a device."""

    def segment(self, samples: Samples, curve: PitchCurve) -> Segmentation:
        level = 10 * np.log10(frame_power(samples) / WORKING_RMS**2 + 1e-12)
        dips = ndimage.grey_closing(level, _DIP_FRAMES) - level > _DIP_DB
        voiced = (curve.voicing > 0.5) & (level > _FAINTEST_DB) & ~dips
        spans = []
        for (run,) in ndimage.find_objects(ndimage.label(voiced)[0]):
            edges = [run.start, *(run.start + change for change in _changes(curve.midi[run])), run.stop - 1]
            for start, stop in pairwise(edges):
                onset = start + _rise(level[start:stop])
                if stop - start >= _SHORTEST_FRAMES and onset < stop:
                    spans.append(Span(onset * HOP_S, stop * HOP_S))
        return Segmentation(tuple(spans))


def _rise(level: Floats) -> int:
    """The frames that a note takes to come near the level of its attack."""
    attack = level[:_RISE_FRAMES]
    return int(np.sum(np.maximum.accumulate(attack) <= attack.max(initial=-np.inf) - _RISE_DB)) + _EARLY_FRAMES


def _changes(midi: Floats) -> list[int]:
    """The frames where a new note starts, within one voiced stretch."""
    sums, changes = np.cumsum(np.append(0, midi)), []
    start, left, area, frame = 0, 0, 0.0, 1
    while frame < len(midi):
        known = left if area else frame
        away = midi[frame] - (sums[known] - sums[start]) / (known - start)
        if abs(away) <= _INTERVAL or away * area < 0:
            area = 0.0
        else:
            left, area = known, area + away * HOP_S
        if abs(area) > _AREA:
            if left - start >= _SCOOP_FRAMES:  # Anything shorter was a scoop into this note.
                changes.append(left)
            start, frame, area = left, left, 0.0
        frame += 1
    return changes
