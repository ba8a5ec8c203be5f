"""Trains the note detector. SSVD gives each box's sides, and CREPE its bottom, since SSVD's pitches are sharp."""

from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from assessment._frames import HOP_S
from assessment.training._corpus import Corpus
from assessment.training._edge_loss import edge_losses, edge_targets
from assessment.training._heard import heard_clip
from assessment.training._loop import Example, Schedule, fit
from assessment.training._onsets import with_onsets_at_vowels
from assessment.training._redrawing import CROP_FRAMES, Crop, recoloured
from assessment.training._simota import assign, overlap
from assessment.training._voices import FRAMES
from assessment.transcription import _yolo_network as yolo

STEPS = 1000  # Longer training learns the labellers' slips.
_MOST_NOTES = 48
_EDGE_FRAMES = 3.5
_SHIFT_BINS = 6


def train(corpus: Corpus, checkpoint: Path, *, steps: int = STEPS, seed: int = 0) -> torch.nn.Module:
    torch.manual_seed(seed)
    network = yolo.Detector()
    schedule = Schedule(steps, batch=10, fresh=5, rate=4e-3, seed=seed)
    fit(network, partial(_example, with_onsets_at_vowels(corpus)), partial(_loss, network), schedule, checkpoint)
    return network.half()


def _example(corpus: Corpus, rng: np.random.Generator) -> Example:
    clip = heard_clip(corpus, rng, real=0.9, slurred=0)
    assert clip.notes is not None
    notes = clip.notes / HOP_S
    notes = notes[(notes[:, 1] > 0) & (notes[:, 0] < FRAMES - 1)][:_MOST_NOTES]
    known = np.flatnonzero(np.isfinite(clip.midi))
    if len(notes) and not len(known):
        return _example(corpus, rng)
    boxes = np.full((_MOST_NOTES, 4), -1000.0)
    for box, (onset, offset) in zip(boxes, notes, strict=False):
        away = np.maximum(np.maximum(onset - known, known - offset), 0)
        bottom = (np.median(clip.midi[known[away == away.min()]]) - yolo.BOTTOM_MIDI) * yolo.PER_OCTAVE / 12
        box[:] = onset, bottom - yolo.BORDER_BINS, offset, bottom - yolo.BORDER_BINS + yolo.BOX_BINS
    return yolo.picture(clip.samples, range(FRAMES)), boxes


def _loss(network: torch.nn.Module, pictures: torch.Tensor, notes: torch.Tensor) -> torch.Tensor:
    crop, shifts = Crop(len(pictures)), torch.randint(-_SHIFT_BINS, _SHIFT_BINS + 1, (len(pictures), 1))
    rows = (torch.arange(yolo.ROWS) - shifts).clamp(0, yolo.ROWS - 1)
    pictures = torch.stack([picture[:, order] for picture, order in zip(crop.of(pictures), rows, strict=True)])
    found: yolo.Detections = network(recoloured(pictures).relu())
    times = crop.times(notes[..., ::2])
    boxes = torch.stack([times.clamp(0, CROP_FRAMES - 1), notes[..., 1::2] + shifts[..., None]], 3).flatten(2)
    edges = edge_losses(found.edges, edge_targets(times, spread=_EDGE_FRAMES))
    return _box_loss(found, boxes) + edges @ torch.tensor([40.0, 20.0, 8.0])


def _box_loss(found: yolo.Detections, notes: torch.Tensor) -> torch.Tensor:
    """YOLOX's losses of overlap, objectness and class, and an L1 loss that keeps the bottom of the box true."""
    scores = found.objectness.sigmoid() * found.quality.sigmoid()
    positive, wanted = torch.zeros_like(scores, dtype=torch.bool), torch.zeros_like(found.boxes)
    for number, padded in enumerate(notes):
        if len(seen := padded[padded[:, 2] - padded[:, 0] > 3]):
            cells, owners = assign(found.cells, found.boxes[number], scores[number], seen)
            positive[number, cells], wanted[number, cells] = True, seen[owners]
    boxes, wanted = found.boxes[positive], wanted[positive]
    overlaps = overlap(boxes, wanted)
    loss = (
        5 * (1 - overlaps**2).sum()
        + (boxes - wanted)[:, 1].abs().sum() / yolo.CELL[1]
        + cross_entropy(found.objectness, positive.float(), reduction="sum")
        + cross_entropy(found.quality[positive], overlaps.detach(), reduction="sum")
    )
    return loss / max(len(boxes), 100)
