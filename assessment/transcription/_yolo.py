"""MusicYOLO (Wang et al., 2023): each note is an object in a picture of the sound, and its pitch a peak in its box.

Departures:
- The detector has 0.23 million parameters and one grid, where YOLOX-s has 9 million and three. Its neck looks along
  time over all frequencies at once.
- So small a network cannot place the far sides of a long box to 50 ms. It also scores every frame as a left side, a
  right side or an inside, and each side moves to the best frame. Those scores are part of a box's confidence.
- Of two boxes that start within 120 ms, only the surer is kept.
- A frame is 10 ms of 16 kHz sound. The bins under 46 Hz are cut off, and a fourth channel has shorter windows.
- Each slice is seen with 0.64 s of its neighbours, and is not resized.
- The peak search adds the second harmonic to the first, which phones cut from low voices, and interpolates between
  bins. A note's pitch is the mean of its peaks without outliers. The pitch tracker only says which frames are voiced.
- Training uses Muon, and hears its takes transposed, stretched, in rooms and beside a synthetic singer, in place of
  mosaics. Onsets that are labelled at a voiced consonant are moved to the vowel.
"""

from pathlib import Path

import numpy as np
import torch

from assessment import _weights
from assessment._frames import HOP_S, Floats, frame_power
from assessment.audio import Samples
from assessment.pitch import PitchCurve
from assessment.transcription import Segmentation, Span
from assessment.transcription import _yolo_network as network
from assessment.transcription._boxes import Box, clean_up, ended, snapped, suppress
from assessment.transcription._cqt import LOWEST_MIDI, cqt
from assessment.transcription._slicing import slices

WEIGHTS = _weights.FOLDER / "yolo.pt"
_CONTEXT_FRAMES = 64
_FAINTEST_SCORE = 0.05
_SEARCH_BINS = 4


class YoloTranscriber:
    def __init__(self, device: torch.device, *, weights: Path = WEIGHTS) -> None:
        self.version = _weights.version("yolo", weights)
        self._device = device
        self._network = _weights.load(network.Detector(), weights, device)

    def segment(self, samples: Samples, curve: PitchCurve) -> Segmentation:
        found, sides = zip(
            *(self._detect(samples, part) for part in slices(frame_power(samples), network.BINS)), strict=True
        )
        edges = np.concatenate(sides)
        boxes = ended(clean_up(suppress(snapped(np.concatenate(found), edges))), edges)
        midi = curve.midi.copy()
        for box in boxes:
            midi[box.left : box.right] = _peaks(samples, box)
        spans = tuple(Span(box.left * HOP_S, box.right * HOP_S, box.confidence) for box in boxes)
        return Segmentation(spans, curve=PitchCurve(midi, curve.voicing))

    @torch.inference_mode()
    def edges(self, samples: Samples, frames: range) -> Floats:
        """The probabilities of a left side, a right side and an inside, (frames, 3)."""
        return self._look(samples, frames).edges[0].sigmoid().cpu().numpy()

    def _look(self, samples: Samples, frames: range) -> network.Detections:
        return self._network(torch.from_numpy(network.picture(samples, frames)).to(self._device)[None])

    @torch.inference_mode()
    def _detect(self, samples: Samples, part: range) -> tuple[Floats, Floats]:
        """Rows of left, bottom, right, top and score, shifted to the take's own time, and each frame's side scores."""
        seen = range(part.start - _CONTEXT_FRAMES, part.stop + _CONTEXT_FRAMES)
        found = self._look(samples, seen)
        scores = found.objectness[0].sigmoid() * found.quality[0].sigmoid()
        frames = found.cells[:, 0] + seen.start
        kept = (scores > _FAINTEST_SCORE) & (frames >= part.start) & (frames < part.stop)
        rows = torch.column_stack([found.boxes[0], scores])[kept].cpu().numpy()
        sides = found.edges[0, _CONTEXT_FRAMES:-_CONTEXT_FRAMES].sigmoid().cpu().numpy()
        return rows + np.array([seen.start, 0, seen.start, 0, 0]), sides


def _peaks(samples: Samples, box: Box) -> Floats:
    """Algorithm 2: the MIDI pitch of the strongest bin near the bottom of the box, in each of its frames."""
    octave = network.PER_OCTAVE
    magnitudes = cqt(samples, range(box.left, box.right), bins=network.BINS, per_octave=octave)
    levels = np.log(magnitudes[:, :-octave] + magnitudes[:, octave:] + 1e-9)
    centre = round(box.bottom) + network.BORDER_BINS + network.BINS - network.ROWS
    low = int(np.clip(centre - _SEARCH_BINS, 1, levels.shape[1] - 2 * _SEARCH_BINS - 2))
    peaks = low + levels[:, low : low + 2 * _SEARCH_BINS + 1].argmax(axis=1)
    below, at, above = np.take_along_axis(levels, peaks[:, None] + np.arange(-1, 2), axis=1).T
    between = (above - below) / np.maximum(4 * at - 2 * (above + below), 1e-6)
    return LOWEST_MIDI + (peaks + between.clip(-0.5, 0.5)) * 12 / octave
