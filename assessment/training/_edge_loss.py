"""Teaches an `EdgeHead`: a bump on each onset and offset, and 1 inside each note."""

import torch
from torch.nn import functional

from assessment.training._redrawing import CROP_FRAMES

_BORDER_FRAMES = 4


def edge_targets(notes: torch.Tensor, *, spread: float) -> torch.Tensor:
    """From (batch, notes, 2) in frames of a crop to (batch, frames, 3). `spread` is a bump's standard deviation."""
    since = torch.arange(CROP_FRAMES)[:, None, None] - notes[:, None]
    bumps = (-0.5 * (since.abs().amin(2).clamp(max=20) / spread) ** 2).exp()
    return torch.cat([bumps, ((since[..., 0] >= 0) & (since[..., 1] < 0)).any(2, keepdim=True)], 2)


def edge_losses(logits: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    """The mean losses of onset, offset and activity."""
    losses = functional.binary_cross_entropy_with_logits(logits, targets, reduction="none")
    return losses[:, _BORDER_FRAMES:-_BORDER_FRAMES].mean((0, 1))
