"""MusicYOLO's picture of the sound, and a small detector in the manner of YOLOX (Ge et al., 2021).

A box is left, bottom, right and top, in frames and in bins. It holds a note's first two harmonics.
"""

from typing import NamedTuple

import numpy as np
import torch
from torch import nn

from assessment._layers import Context, as_image, block
from assessment.audio import Samples
from assessment.transcription._cqt import LOWEST_MIDI, cqt, intensity
from assessment.transcription._edges import EdgeHead

BINS = 178
PER_OCTAVE = 24
_UNSUNG_BINS = 18  # Below 46 Hz.
ROWS = BINS - _UNSUNG_BINS
BOTTOM_MIDI = LOWEST_MIDI + _UNSUNG_BINS * 12 / PER_OCTAVE
BORDER_BINS = 2  # From the bottom of a box to the fundamental.
BOX_BINS = PER_OCTAVE + 2 * BORDER_BINS
CELL = (4, 8)  # Frames and bins.
_WIDTH = 32
_DROPOUT = 0.2


def picture(samples: Samples, frames: range) -> Samples:
    """Intensities of shape (frames, ROWS, 2): the paper's CQT, and the same with windows a third as long."""
    planes = [cqt(samples, frames, bins=BINS, per_octave=PER_OCTAVE, scale=scale) for scale in (1, 1 / 3)]
    return intensity(np.stack(planes, axis=2)[:, _UNSUNG_BINS:])


class Detections(NamedTuple):
    cells: torch.Tensor
    """The centre of each cell of the grid, (cells, 2)."""
    boxes: torch.Tensor
    """(batch, cells, 4)."""
    objectness: torch.Tensor
    """Logits, (batch, cells)."""
    quality: torch.Tensor
    """Logits of the one class, whose target is the box's overlap with the note, (batch, cells)."""
    edges: torch.Tensor
    """Logits that each frame is a box's left side, its right side, or inside it, (batch, frames, 3)."""


class Detector(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.backbone = nn.Sequential(
            block(4, 16, (5, 5), (2, 2)), block(16, 24, (3, 3), (1, 2)), block(24, _WIDTH, (3, 3), (1, 2))
        )
        self.heights = nn.Parameter(torch.zeros(_WIDTH * ROWS // CELL[1]))
        self.harmonics = block(_WIDTH, 64, (1, 7), (1, 2))
        self.dropout = nn.Dropout(_DROPOUT)
        self.join = block(128, 96, (1, 1))
        self.context = Context(96, (1, 2, 4, 8), dropout=_DROPOUT)
        self.grid = block(_WIDTH, _WIDTH, (1, 3), (2, 1))
        self.spread = nn.Linear(192, _WIDTH)
        self.classify = nn.Sequential(block(_WIDTH, _WIDTH, (1, 1)), nn.Conv2d(_WIDTH, 1, 1))
        self.regress = nn.Sequential(block(_WIDTH, _WIDTH, (1, 1)), nn.Conv2d(_WIDTH, 5, 1))
        self.edges = EdgeHead(192)

    def forward(self, pictures: torch.Tensor) -> Detections:
        # The linear intensity mapping: red, green and blue each take a third of the range.
        colours = (3 * pictures[..., :1] - torch.arange(3, device=pictures.device)).clamp(0, 1)
        features = self.backbone(torch.cat([colours - 0.5, 3 * pictures[..., 1:] - 1.5], 3).permute(0, 3, 1, 2))
        # Pooled over frequency, so that what is learned at one pitch holds at all.
        harmonics = self.harmonics(features + 3 * self.heights.view(-1, _WIDTH).T[:, None])
        pooled = torch.cat([harmonics.amax(3), 2 * harmonics.mean(3)], 1).transpose(1, 2).contiguous()
        context = self.context(self.join(as_image(self.dropout(pooled))))
        grid = self.grid(features) + self.spread(context[:, ::2])[:, :, None].permute(0, 3, 1, 2)
        axes = (
            torch.arange(count, device=grid.device) * size for count, size in zip(grid.shape[2:], CELL, strict=True)
        )
        cells = torch.cartesian_prod(*axes).float()
        before, after, rise, height, objectness = self.regress(grid).flatten(2).unbind(1)
        before, after, height = (part.clamp(max=4).exp() for part in (before, after, height / 4))
        bottom = cells[:, 1] + rise * CELL[1] - BOX_BINS / 2
        boxes = torch.stack(
            [cells[:, 0] - 16 * before, bottom, cells[:, 0] + 16 * after, bottom + BOX_BINS * height], 2
        )
        edges = self.edges(context, pictures.shape[1])
        return Detections(cells, boxes, objectness - 4, self.classify(grid).flatten(1), edges)
