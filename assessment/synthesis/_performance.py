"""Turns syllables into the movements of a mouth and a pitch, with glides, vibrato and breaths.

As in SSVD's labels, a note runs from the start of its vowel to the end of it. Its consonant comes before the onset.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage, special

from assessment._frames import HOP_S, Floats
from assessment.audio import Samples
from assessment.synthesis._source_filter import Mouth, render

VOWELS = {
    "a": (750, 1200, 2600),
    "e": (470, 1950, 2600),
    "i": (290, 2250, 3000),
    "o": (470, 850, 2550),
    "u": (320, 780, 2400),
    "ae": (660, 1700, 2450),
    "er": (490, 1400, 2300),
    "y": (290, 1750, 2200),
}


class _Consonant(NamedTuple):
    mouth: Mouth
    length_s: float
    release_s: float
    """How long the mouth takes to open into the vowel."""
    burst: float = 0.0


CONSONANTS = {
    "m": _Consonant(Mouth(270, 1000, 2300, 0.55, 0.95), 0.09, 0.015),
    "n": _Consonant(Mouth(270, 1600, 2600, 0.55, 0.9), 0.08, 0.015),
    "l": _Consonant(Mouth(340, 1400, 2800, 0.6, 0.6), 0.08, 0.02),
    "r": _Consonant(Mouth(330, 1250, 1750, 0.5, 0.5), 0.08, 0.04),
    "w": _Consonant(Mouth(300, 650, 2300, 0.5, 0.6), 0.08, 0.05),
    "j": _Consonant(Mouth(260, 2250, 3050, 0.55, 0.4), 0.08, 0.05),
    "v": _Consonant(Mouth(270, 1100, 2300, 0.3, 0.9, 0, 0.03, 4500), 0.07, 0.02),
    "z": _Consonant(Mouth(270, 1600, 2600, 0.25, 0.9, 0, 0.1, 5500), 0.09, 0.02),
    "s": _Consonant(Mouth(320, 1600, 2600, 0, 0.5, 0, 0.2, 6000), 0.12, 0.02),
    "sh": _Consonant(Mouth(320, 1900, 2600, 0, 0.5, 0, 0.2, 3500), 0.12, 0.02),
    "f": _Consonant(Mouth(340, 1100, 2300, 0, 0.5, 0, 0.04, 4500), 0.1, 0.015),
    "h": _Consonant(Mouth(550, 1500, 2500, 0.04, 0.2, 0.15), 0.08, 0.03),
    "b": _Consonant(Mouth(220, 900, 2200, 0.15, 1, 0, 0, 1000), 0.06, 0.012, 0.08),
    "d": _Consonant(Mouth(220, 1700, 2600, 0.1, 1, 0, 0, 3800), 0.06, 0.012, 0.12),
    "g": _Consonant(Mouth(220, 1900, 2400, 0.1, 1, 0, 0, 2000), 0.06, 0.015, 0.12),
    "t": _Consonant(Mouth(350, 1700, 2600, 0, 0.5, 0, 0, 4500), 0.1, 0.015, 0.25),
    "k": _Consonant(Mouth(350, 1900, 2400, 0, 0.5, 0, 0, 2000), 0.1, 0.015, 0.2),
    "'": _Consonant(Mouth(500, 1400, 2500, 0.05, 0.3), 0.05, 0.02),
}


@dataclass(frozen=True)
class Syllable:
    onset_s: float
    offset_s: float
    pitch: float
    consonant: str = ""
    """Empty for none. With no gap either, the note is slurred from the one before."""
    vowel: str = "a"
    diphthong: str = ""
    coda: str = ""
    level_db: float = 0.0


@dataclass(frozen=True)
class Voice:
    tract: float = 1.1
    tilt: float = 0.7
    bandwidth: float = 1.0
    closure: float = 0.0
    """1 is humming."""
    breathiness: float = 0.015
    glide_s: float = 0.06
    scoop: float = 0.3
    """How far from its pitch a note typically starts, in semitones."""
    vibrato: float = 0.12
    vibrato_hz: float = 5.5
    wander: float = 0.03
    shimmer_db: float = 0.5
    attack_s: float = 0.03
    decay_s: float = 0.04


@dataclass(frozen=True, eq=False)
class Performance:
    samples: Samples
    notes: Floats
    """Rows of onset and offset, as they were sung."""
    midi: Floats
    voiced: Floats


def perform(syllables: Sequence[Syllable], voice: Voice, duration_s: float, rng: np.random.Generator) -> Performance:
    times = np.arange(round(duration_s / HOP_S) + 1) * HOP_S
    moments, notes = _articulate(syllables, voice, rng)
    when = np.maximum.accumulate([time for time, _ in moments])
    mouths = np.stack([np.interp(times, when, field) for field in np.array([m for _, m in moments]).T], axis=1)
    voiced = mouths[:, 3] > 0.08
    mouths[:, 3] *= 10 ** (voice.shimmer_db * _wobble(len(times), 6, rng) / 20)
    mouths[:, 4] = np.maximum(mouths[:, 4], voice.closure)
    mouths[:, 5] += voice.breathiness * mouths[:, 3] * (1 - mouths[:, 4])
    midi = pitch_curve(syllables, voice, times, rng)
    samples = render(mouths, midi, tract=voice.tract, tilt=voice.tilt, bandwidth=voice.bandwidth, rng=rng)
    samples *= 0.5 / max(float(np.abs(samples).max()), 1e-3)
    return Performance(samples, np.array(notes).reshape(-1, 2), midi, voiced.astype(float))


def _articulate(
    syllables: Sequence[Syllable], voice: Voice, rng: np.random.Generator
) -> tuple[list[tuple[float, Mouth]], list[list[float]]]:
    rest = Mouth(500, 1500, 2500)
    moments, notes = [(-1.0, rest)], []
    # A consonant takes its time from the end of the note before, and never more than a third of that note.
    starts = [
        s.onset_s - (CONSONANTS[s.consonant].length_s * rng.uniform(0.6, 1.4) if s.consonant else 0) for s in syllables
    ]
    for index in range(1, len(starts)):
        starts[index] = max(starts[index], (syllables[index - 1].onset_s + 2 * syllables[index].onset_s) / 3)
    for index, syllable in enumerate(syllables):
        onset, start = syllable.onset_s, starts[index]
        next_start = starts[index + 1] if index + 1 < len(starts) else np.inf
        offset = min(syllable.offset_s, next_start)
        level = 10 ** (syllable.level_db / 20)
        vowel = Mouth(*VOWELS[syllable.vowel], level)
        silence_s = start - moments[-1][0]
        if silence_s > 0.35 and index and rng.random() < 0.6:
            inhaling = rest._replace(breath=rng.uniform(0.01, 0.06))
            moments += [(start - 0.33, rest), (start - 0.15, inhaling), (start - 0.06, rest)]
        moments += _opening(
            syllable, vowel, start, voice, after_silence=silence_s > 0.04 or not moments[-1][1].voice, rng=rng
        )
        last = Mouth(*VOWELS[syllable.diphthong or syllable.vowel], level * rng.uniform(0.65, 1.1))
        if syllable.diphthong:
            moments.append((onset + (offset - onset) * rng.uniform(0.3, 0.7), vowel))
        if syllable.coda and offset - onset > 0.22:
            coda = CONSONANTS[syllable.coda]
            closed = coda.mouth._replace(voice=coda.mouth.voice * level, hiss=coda.mouth.hiss + coda.burst / 3)
            moments += [(offset - coda.length_s - 0.02, last), (offset - coda.length_s + 0.01, closed)]
            last = closed
            notes.append([onset, offset if coda.mouth.voice > 0.4 else offset - coda.length_s])
        else:
            notes.append([onset, offset])
        if next_start - offset > 0.025:
            decay = min(voice.decay_s, (offset - onset) / 3, next_start - offset)
            moments += [(offset - decay, last), (offset + decay / 3, last._replace(voice=0, hiss=0))]
        else:
            moments.append((offset - 0.015, last))
    return moments, notes


def _opening(
    syllable: Syllable, vowel: Mouth, start: float, voice: Voice, *, after_silence: bool, rng: np.random.Generator
) -> list[tuple[float, Mouth]]:
    onset, longest = syllable.onset_s, (syllable.offset_s - syllable.onset_s) / 3
    if not syllable.consonant:
        if not after_silence:
            return [(onset + 0.025, vowel)]
        return [(onset - 0.008, vowel._replace(voice=0)), (onset + min(voice.attack_s, longest), vowel)]
    shape, _, release_s, burst = CONSONANTS[syllable.consonant]
    force = rng.uniform(0.4, 1.5)
    shape = shape._replace(voice=shape.voice * vowel.voice * rng.uniform(0.5, 1.5), hiss=shape.hiss * force)
    moments = [(start - 0.01, shape._replace(voice=0, hiss=0, breath=0))] if after_silence else []
    moments.append((min(start + 0.015, onset - release_s / 2), shape))
    if burst:
        when = onset - (0.015 if shape.voice else 0.04)
        moments += [(when - 0.008, shape), (when, shape._replace(hiss=burst * force, breath=burst * force / 3))]
    halfway = vowel._replace(f1=(vowel.f1 + shape.f1) / 2, f2=(vowel.f2 + shape.f2) / 2, voice=vowel.voice * 0.8)
    return [
        *moments,
        (onset - release_s / 2, shape),
        (onset + release_s / 2, halfway),
        (onset + min(0.06, longest), vowel),
    ]


def pitch_curve(syllables: Sequence[Syllable], voice: Voice, times: Floats, rng: np.random.Generator) -> Floats:
    """The MIDI pitch at each of `times`. A slur is halfway at its onset."""
    midi = np.full(len(times), syllables[0].pitch if syllables else 60.0, dtype=float)
    depth = np.zeros(len(times))
    for before, syllable in zip([None, *syllables], syllables, strict=False):
        since = times - syllable.onset_s
        slurred = before is not None and not syllable.consonant and syllable.onset_s - before.offset_s < 0.025
        if before:
            glide = min(voice.glide_s * rng.uniform(0.6, 1.5), (syllable.offset_s - syllable.onset_s) / 2)
            moved = special.expit((since + (0 if slurred else rng.uniform(-0.01, 0.05))) * 5 / glide)
            overshoot = np.maximum(since, 0) / glide * np.exp(-np.maximum(since, 0) / glide)
            midi += (syllable.pitch - before.pitch) * (moved + overshoot * voice.scoop * rng.uniform(0, 0.25))
        if not slurred:
            settling = np.where(since < 0, 0.04, 0.04 * rng.lognormal(0, 0.55))
            midi += voice.scoop * rng.normal(-0.7, 0.8) * np.exp(-np.abs(since) / settling)
            midi -= voice.scoop * abs(rng.normal()) * np.exp(-np.abs(times - syllable.offset_s - 0.02) / 0.025)
        depth = np.where(since >= 0, np.clip(since / rng.uniform(0.02, 0.4), 0, 1), depth)
    cycles = np.cumsum(voice.vibrato_hz * (1 + 0.05 * _wobble(len(times), 30, rng))) * HOP_S
    midi += voice.vibrato * ndimage.gaussian_filter1d(depth, 3) * np.sin(2 * np.pi * cycles)
    return midi + voice.wander * (_wobble(len(times), 12, rng) + 0.4 * _wobble(len(times), 1, rng))


def _wobble(count: int, frames: float, rng: np.random.Generator) -> Floats:
    """Smooth noise with a standard deviation of 1."""
    noise = ndimage.gaussian_filter1d(rng.standard_normal(count), frames)
    return noise * np.sqrt(2 * np.sqrt(np.pi) * frames)
