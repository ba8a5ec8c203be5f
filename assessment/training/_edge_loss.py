"""Teaches an `EdgeHead`: a bump on each onset and offset, and 1 inside each note."""

import torch
from torch.nn import functional

_BORDER_FRAMES = 4


def edge_losses(logits: torch.Tensor, notes: torch.Tensor, *, spread: float) -> torch.Tensor:
    """The three mean losses. `notes` are (batch, notes, 2) in frames, and `spread` is a bump's standard deviation."""
    since = torch.arange(logits.shape[1])[:, None, None] - notes[:, None]
    bumps = (-0.5 * (since.abs().amin(2).clamp(max=20) / spread) ** 2).exp()
    inside = ((since[..., 0] >= 0) & (since[..., 1] < 0)).any(2, keepdim=True)
    losses = functional.binary_cross_entropy_with_logits(logits, torch.cat([bumps, inside], 2), reduction="none")
    return losses[:, _BORDER_FRAMES:-_BORDER_FRAMES].mean((0, 1))
