"""The note network's examples: many kinds of singing, each in a room that may hold a neighbour.

On SSVD's takes the network learns mostly from the shipped detector, whose doubt about an edge says more than one label
does. The detector hears the voice alone. It knows little of words, slurs and plain tones, so those keep their labels.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import torch

from assessment._frames import HOP_S, working_gain
from assessment.audio import Samples
from assessment.pitch._harmonic import HarmonicTracker
from assessment.training import _voices
from assessment.training._analysis import Analysis, analyse
from assessment.training._bending import bent
from assessment.training._corpus import Clip, Corpus
from assessment.training._heard import as_recorded
from assessment.training._loop import Example
from assessment.training._neighbours import neighbour, quieter, with_a_quiet_phrase, with_a_rest
from assessment.training._onsets import as_people_mark, with_onsets_at_vowels
from assessment.training._song_labels import slurred, song_notes, with_codas_joined
from assessment.training._tunes import hard_syllables
from assessment.transcription._note_features import note_features, usual_sound
from assessment.transcription._yolo import YoloTranscriber

SHARES = {
    "take": 0.37,
    "slurred take": 0.015,
    "tone": 0.04,
    "bent take": 0.05,
    "words": 0.09,
    "bent words": 0.12,
    "bent song": 0.11,
    "scale": 0.015,
    "bent scale": 0.045,
    "synthetic": 0.08,
    "hard synthetic": 0.055,
    "silence": 0.01,
}
_STRETCH_OCTAVES = {
    "bent take": (-1.8, 0.5),
    "bent words": (-0.2, 1.8),
    "bent song": (-0.5, 0.8),
    "bent scale": (-1.3, 1),
}
_OWN_TUNE = 0.35
_MOST_NOTES = 48
_DEGRADED = 0.75
_WITH_NEIGHBOUR = 0.35
_WITH_REST = 0.4  # Of the examples with a neighbour.
_WITH_QUIET_PHRASE = 0.25
_LONG_LULL = 0.1  # The rest or the quiet phrase fills the example, and the usual sound is that of singing before it.
_TAUGHT = 0.85  # The detector's share of the targets.
_FRAMES = range(_voices.FRAMES)

_Source = TypeVar("_Source", Clip, Analysis)


class NoteExamples:
    """Holds the corpus, taken apart for bending, and the models that hear it."""

    def __init__(self, corpus: Corpus) -> None:
        if not (corpus.words and corpus.scales and corpus.songs):
            raise ValueError("The note network also needs pjs/train, vocalset/train and mir1k in the data folder.")
        self._corpus = with_onsets_at_vowels(corpus)
        self._tracker, self._detector = HarmonicTracker(torch.device("cpu")), YoloTranscriber(torch.device("cpu"))
        self._bendable = {
            "bent take": [self._analysed(take, spoken=True) for take in self._corpus.takes[::3]],
            "bent words": [self._analysed(song, spoken=True, codas=True) for song in corpus.words],
            "bent song": [self._analysed(song, spoken=False) for song in corpus.songs],
            "bent scale": [self._analysed(scale, spoken=False) for scale in corpus.scales],
        }

    def make(self, rng: np.random.Generator) -> Example:
        """The network's two inputs, the notes in frames, the detector's edges, and their share of the targets."""
        kind = str(rng.choice(list(SHARES), p=list(SHARES.values())))
        clip = self._clip(kind, rng)
        assert clip.notes is not None
        sung_s = np.diff(clip.notes.clip(0, len(_FRAMES) * HOP_S)).sum()
        crowded = sung_s > 0.5 and rng.random() < _WITH_NEIGHBOUR
        before = clip.samples if sung_s > 0.5 and rng.random() < _LONG_LULL else None
        if crowded and before is not None:
            clip, kind = _voices.silence(), "silence"
        elif crowded and rng.random() < _WITH_REST:
            clip = with_a_rest(clip, rng)
        taught = self._detector.edges(clip.samples, _FRAMES) if kind == "take" else np.zeros((len(_FRAMES), 3))
        if before is not None:
            clip = quieter(clip, rng)
        elif rng.random() < _WITH_QUIET_PHRASE * (0.3 if crowded else 1):
            clip = with_a_quiet_phrase(clip, rng)
        heard = self._heard([clip.samples] if before is None else [before, clip.samples], rng, crowded=crowded)
        curves = [self._tracker.track(part) for part in heard]
        inputs = note_features(heard[-1], curves[-1], _FRAMES, usual_sound(heard[0], curves[0]))
        assert clip.notes is not None
        notes = clip.notes / HOP_S
        notes = notes[(notes[:, 1] > 0) & (notes[:, 0] < len(_FRAMES))][:_MOST_NOTES]
        padded = np.pad(notes, ((0, _MOST_NOTES - len(notes)), (0, 0)), constant_values=-1000)
        return (
            *(part.astype(np.float16) for part in inputs),
            padded,
            taught,
            np.full((1, 1), _TAUGHT * (kind == "take")),
        )

    def _analysed(self, clip: Clip, *, spoken: bool, codas: bool = False) -> Analysis:
        """`spoken` is whether labelled notes have their own syllables. A clip with no labels is model-labelled."""
        curve = self._tracker.track(clip.samples)
        if clip.notes is None:
            notes, sure = song_notes(clip.samples, curve, self._detector)
            return analyse(clip.samples, curve, as_people_mark(notes), sure)
        notes = with_codas_joined(clip, curve) if codas else clip.notes
        return analyse(clip.samples, curve, notes, spoken & ~slurred(notes, curve))

    def _clip(self, kind: str, rng: np.random.Generator) -> Clip:
        corpus = self._corpus
        if kind in self._bendable:
            own_tune = kind != "bent song" and rng.random() < _OWN_TUNE
            stretch = 2 ** rng.uniform(*_STRETCH_OCTAVES[kind])
            return bent(_one_of(self._bendable[kind], rng), rng, stretch=stretch, own_tune=own_tune)
        if kind in ("words", "scale"):
            return _voices.excerpt(_one_of(corpus.words if kind == "words" else corpus.scales, rng), rng)
        if kind == "silence":
            return _voices.silence()
        if kind == "synthetic":
            clip = _voices.synthetic(rng)
        elif kind == "hard synthetic":
            manner = rng.choice(["words", "syllables", "vowel", "hum", "tone"], p=[0.2, 0.1, 0.45, 0.05, 0.2])
            clip = _voices.synthetic(rng, manner=manner, compose=hard_syllables)
        else:
            takes = corpus.coded_takes if rng.random() < 0.2 else corpus.takes
            clip = _voices.excerpt(_one_of(takes, rng), rng, slurs=kind == "slurred take")
            clip = _voices.as_tone(clip, self._tracker, rng) if kind == "tone" else clip
        assert clip.notes is not None
        return clip if kind == "take" else replace(clip, notes=as_people_mark(clip.notes))

    def _heard(self, parts: list[Samples], rng: np.random.Generator, *, crowded: bool) -> list[Samples]:
        """The parts as they are recorded, one after another in the same room."""
        voice = np.concatenate(parts)
        if crowded:
            voice = voice * np.float32(working_gain(voice)) + neighbour(self._corpus, len(voice), rng)
        heard = as_recorded(voice, self._corpus, rng, degraded=_DEGRADED * (0.6 if crowded else 1))
        return np.split(heard, len(parts))


def _one_of(sources: list[_Source], rng: np.random.Generator) -> _Source:
    return sources[rng.integers(len(sources))]
