"""Trains the note network on SSVD's note times and the synthetic singer, heard through the shipped pitch tracker.

On real takes it learns mostly from the shipped detector, whose doubt about an edge says more than one label does. That
gives the default most of the detector's accuracy without the cost of its pictures. The detector knows little of slurs
and plain tones, so those keep their own labels.
"""

from functools import partial
from pathlib import Path

import numpy as np
import torch

from assessment._frames import HOP_S
from assessment.pitch import PitchTracker
from assessment.pitch._harmonic import HarmonicTracker
from assessment.training import _voices
from assessment.training._corpus import Clip, Corpus
from assessment.training._edge_loss import edge_losses, edge_targets
from assessment.training._heard import as_recorded
from assessment.training._loop import Example, Schedule, fit
from assessment.training._onsets import with_onsets_at_vowels
from assessment.training._redrawing import Crop, recoloured
from assessment.transcription._note_decoding import EDGE_FRAMES
from assessment.transcription._note_features import note_features
from assessment.transcription._note_network import NoteNetwork
from assessment.transcription._yolo import YoloTranscriber

STEPS = 2500
_MOST_NOTES = 48
_DEGRADED = 0.85
_TAUGHT = 0.85  # The detector's share of the targets.


def train(corpus: Corpus, checkpoint: Path, *, steps: int = STEPS, seed: int = 0) -> torch.nn.Module:
    cpu = torch.device("cpu")
    make_example = partial(_example, with_onsets_at_vowels(corpus), HarmonicTracker(cpu), YoloTranscriber(cpu))
    torch.manual_seed(seed)
    network = NoteNetwork()
    schedule = Schedule(steps, batch=10, fresh=3, rate=4e-3, seed=seed)
    fit(network, make_example, partial(_loss, network), schedule, checkpoint)
    return network


def _clip(corpus: Corpus, tracker: PitchTracker, rng: np.random.Generator) -> tuple[Clip, bool]:
    """Also whether the notes are as a real singer sang them."""
    draw = rng.random()
    if draw > 0.74:
        return _voices.synthetic(rng) if draw < 0.98 else _voices.silence(), False
    takes, slurs = corpus.coded_takes if rng.random() < 0.2 else corpus.takes, rng.random() < 0.11
    clip = _voices.excerpt(takes[rng.integers(len(takes))], rng, slurs=slurs)
    return (_voices.as_tone(clip, tracker, rng), False) if draw < 0.07 else (clip, not slurs)


def _example(corpus: Corpus, tracker: PitchTracker, teacher: YoloTranscriber, rng: np.random.Generator) -> Example:
    clip, real = _clip(corpus, tracker, rng)
    assert clip.notes is not None
    heard, frames = as_recorded(clip.samples, corpus, rng, degraded=_DEGRADED), range(_voices.FRAMES)
    notes = clip.notes / HOP_S
    notes = notes[(notes[:, 1] > 0) & (notes[:, 0] < len(frames))][:_MOST_NOTES]
    padded = np.pad(notes, ((0, _MOST_NOTES - len(notes)), (0, 0)), constant_values=-1000)
    taught = teacher.edges(heard, frames) if real else np.zeros((len(frames), 3))
    return *note_features(heard, tracker.track(heard), frames), padded, taught, np.full((1, 1), _TAUGHT * real)


def _loss(
    network: torch.nn.Module,
    bands: torch.Tensor,
    movements: torch.Tensor,
    notes: torch.Tensor,
    taught: torch.Tensor,
    share: torch.Tensor,
) -> torch.Tensor:
    crop = Crop(len(bands))
    logits = network(recoloured(crop.of(bands), scale=3), crop.of(movements))
    targets = edge_targets(crop.times(notes), spread=EDGE_FRAMES).lerp(crop.of(taught), share)
    return edge_losses(logits, targets) @ torch.tensor([2.0, 1.0, 0.5])
