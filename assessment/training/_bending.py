"""Real voices bent to known curves: the same words at another pace, from a larger or smaller throat, on a new tune."""

import numpy as np
from scipy import ndimage

from assessment._frames import HOP_S, RATE, Floats, midi_to_hz, working_gain
from assessment.audio import Samples
from assessment.synthesis._performance import Syllable, Voice, pitch_curve
from assessment.synthesis._source_filter import pulses, shaped
from assessment.training._analysis import BINS_HZ, Analysis
from assessment.training._corpus import Clip
from assessment.training._onsets import SLUR_DELAY_S
from assessment.training._tunes import step_from
from assessment.training._voices import FRAMES, LENGTH

_TIMES = np.arange(FRAMES) * HOP_S
_FILTER_HZ = np.linspace(0, RATE / 2, 321)
_CHILDREN = 0.3
_CHILD_MIDI = (62, 79)
_ADULT_MIDI = (43, 72)
_SHORTEST_SLUR_S = 0.14
_EDGE_S = 0.04  # The start and the end of a vowel keep their pace, as consonants do.
# An untrained singer's slides, set by hand so that a slide has no level stretch and fills under half of its note.
_SLIDING = (0, 0.25, 0.6)  # The share of a clip's notes.
_SCOOP_SEMITONES, _SCOOP_S = (0.7, 3), (0.08, 0.26)
_FALL_SEMITONES, _FALL_S = (0.5, 2.5), (0.05, 0.14)
_FASTEST_SEMITONES_A_SECOND = 20
_UNDER_CONSONANT_S = 0.05


def bent(source: Analysis, rng: np.random.Generator, *, stretch: float, own_tune: bool = False) -> Clip:
    """A random stretch of `source`, with its vowels about `stretch` times as long. `own_tune` only transposes it."""
    frames, notes, spoken = _paced(source, stretch, rng)
    own = np.interp(frames, np.arange(len(source.midi)), source.midi)
    centre = rng.uniform(*(_CHILD_MIDI if rng.random() < _CHILDREN else _ADULT_MIDI))
    shift = centre - float(np.median(source.midi))
    if own_tune:
        midi = own + shift
    else:
        notes, spoken = _with_slurs(notes, spoken, rng)
        dips = (own - ndimage.median_filter(own, 13, mode="nearest")).clip(-1.5, 1.5)
        midi = _new_tune(notes, spoken, centre, rng) + rng.uniform(0, 1) * dips + _slides(notes, spoken, rng)
    tract = float(np.clip(2 ** (shift / 55), 0.8, 1.4)) * rng.uniform(0.93, 1.07)
    midi = midi.clip(34, 90)
    samples = _sounded(source, frames, midi, tract, rng)
    return Clip(samples * np.float32(working_gain(samples)), notes, midi, np.full(FRAMES, np.nan))


def _paced(source: Analysis, stretch: float, rng: np.random.Generator) -> tuple[Floats, Floats, np.ndarray]:
    """The source's frame for each frame of the clip, and the notes that fall in the clip with their `spoken`."""
    times = np.arange(len(source.midi)) * HOP_S
    lengths = np.full(len(times), rng.uniform(0.85, 1.25) * min(stretch, 1) ** 0.5 * HOP_S)
    for onset, offset in source.notes:
        lengths[(times > onset + _EDGE_S) & (times < offset - _EDGE_S)] = stretch * rng.lognormal(0, 0.3) * HOP_S
    heard_s = np.cumsum(lengths)
    first, last = np.interp([source.notes[0, 0], source.notes[-1, 1]], times, heard_s)
    heard_s -= rng.uniform(first - 1, max(last - 3, first))
    notes = np.interp(source.notes, times, heard_s)
    inside = (notes[:, 1] > -0.5) & (notes[:, 0] < _TIMES[-1] + 0.5)
    return np.interp(_TIMES, heard_s, np.arange(len(times))), notes[inside], source.spoken[inside]


def _with_slurs(notes: Floats, spoken: np.ndarray, rng: np.random.Generator) -> tuple[Floats, np.ndarray]:
    chance, rows = rng.choice([0, 0.25, 0.7]), []
    for (onset, offset), own_syllable in zip(notes, spoken, strict=True):
        while offset - onset > 2.5 * _SHORTEST_SLUR_S and rng.random() < chance:
            cut = rng.uniform(onset + 1.2 * _SHORTEST_SLUR_S, offset - _SHORTEST_SLUR_S)
            rows.append((onset, cut, own_syllable))
            onset, own_syllable = cut, False
        rows.append((onset, offset, own_syllable))
    table = np.array(rows, dtype=float).reshape(-1, 3)
    return table[:, :2], table[:, 2] > 0


def _new_tune(notes: Floats, spoken: np.ndarray, centre: float, rng: np.random.Generator) -> Floats:
    syllables, pitch = [], centre
    for (onset, offset), own_syllable in zip(notes - SLUR_DELAY_S, spoken, strict=True):
        pitch += step_from(pitch, centre, rng, may_repeat=own_syllable)
        syllables.append(Syllable(onset, offset, pitch + rng.normal(0, 0.1), "l" if own_syllable else ""))
    voice = Voice(
        glide_s=rng.uniform(0.04, 0.2),
        scoop=rng.uniform(0, 1.3),
        vibrato=rng.choice([0, rng.uniform(0, 0.35), rng.uniform(0.3, 1.2)], p=[0.3, 0.3, 0.4]),
        vibrato_hz=rng.uniform(4.5, 7),
        wander=rng.uniform(0.02, 0.16),
    )
    return pitch_curve(syllables, voice, _TIMES, rng)


def _slides(notes: Floats, spoken: np.ndarray, rng: np.random.Generator) -> Floats:
    """The semitones to add to every frame for scoops into syllables and falls out of them, which are not notes."""
    chance, slides = rng.choice(_SLIDING), np.zeros(FRAMES)
    for (onset, offset), opens, closes in zip(notes, spoken, np.append(spoken, True)[1:], strict=True):
        if opens and rng.random() < chance:
            rise_s = min(rng.uniform(*_SCOOP_S), 0.4 * (offset - onset))
            scoop = np.interp(_TIMES - onset, [-_UNDER_CONSONANT_S, 0, rise_s], [0, 1, 0])
            slides -= min(rng.uniform(*_SCOOP_SEMITONES), rise_s * _FASTEST_SEMITONES_A_SECOND) * scoop
        if closes and rng.random() < chance / 2:
            fall_s = min(rng.uniform(*_FALL_S), 0.25 * (offset - onset))
            fall = np.interp(_TIMES - offset, [-fall_s, 0, _UNDER_CONSONANT_S], [0, 1, 0])
            slides -= min(rng.uniform(*_FALL_SEMITONES), fall_s * _FASTEST_SEMITONES_A_SECOND) * fall
    return ndimage.gaussian_filter1d(slides, 1.5)


def _sounded(source: Analysis, frames: Floats, midi: Floats, tract: float, rng: np.random.Generator) -> Samples:
    """The source's spectra on the synthetic singer's pulses and noise, which is ten times as fast as WORLD's own."""
    bins = np.interp(_FILTER_HZ / tract, BINS_HZ, np.arange(len(BINS_HZ)))
    envelope, noisiness = (_between(_between(part, frames).T, bins).T for part in (source.envelope, source.noisiness))
    amplitude = np.exp(envelope)
    harmonics = amplitude * np.sqrt((1 - noisiness**2).clip(0) * 4 * midi_to_hz(midi)[:, None] / RATE)
    noise = amplitude * noisiness * rng.uniform(0.5, 1.2)
    return shaped(pulses(midi, LENGTH), harmonics) + shaped(rng.standard_normal(LENGTH, np.float32), noise)


def _between(rows: Floats, places: Floats) -> Samples:
    """Interpolates rows at fractional places."""
    below = np.minimum(places.astype(int), len(rows) - 2)
    share = (places - below).astype(np.float32)[:, None]
    return rows[below].astype(np.float32) * (1 - share) + rows[below + 1].astype(np.float32) * share
