"""Singing with labelled notes, as the transcribers hear it in training."""

from dataclasses import replace

import numpy as np

from assessment._frames import working_gain
from assessment.audio import Samples
from assessment.training import _voices
from assessment.training._corpus import Clip, Corpus
from assessment.training._rooms import degrade


def heard_clip(corpus: Corpus, rng: np.random.Generator, *, real: float = 0.82, slurred: float = 0.05) -> Clip:
    """`real` is the share of real takes, and `slurred` the share of those that are given slurs."""
    draw = rng.random()
    if draw < real:
        takes = corpus.coded_takes if rng.random() < 0.15 else corpus.takes
        clip = _voices.excerpt(takes[rng.integers(len(takes))], rng, slurs=rng.random() < slurred, semitones=4)
    else:
        clip = _voices.synthetic(rng) if draw < 0.98 else _voices.silence()
    return replace(clip, samples=as_recorded(clip.samples, corpus, rng, degraded=0.45))


def as_recorded(voice: Samples, corpus: Corpus, rng: np.random.Generator, *, degraded: float) -> Samples:
    """`degraded` is the chance of a room, noise and a microphone. Otherwise only the level changes."""
    if rng.random() < degraded or not voice.any():
        return degrade(voice, corpus, rng)
    return voice * np.float32(working_gain(voice) * 10 ** (rng.triangular(-10, 0, 3) / 20))
