"""Clean singing to train on: real takes reshaped, and the synthetic singer in many manners."""

from collections.abc import Callable

import numpy as np
import soxr
from scipy import ndimage

from assessment._frames import HOP, HOP_S, RATE, Floats, frame_power, midi_to_hz
from assessment.audio import Samples
from assessment.pitch import PitchTracker
from assessment.synthesis._performance import CONSONANTS, VOWELS, Syllable, Voice, perform
from assessment.training._corpus import Clip

FRAMES = 400
LENGTH = (FRAMES - 1) * HOP
_TIMES = np.arange(FRAMES) * HOP_S


def excerpt(clip: Clip, rng: np.random.Generator, *, slurs: bool = False, semitones: float = 5) -> Clip:
    """A random stretch at another speed. With `slurs`, the speed steps inside long notes, which makes new notes."""
    start = rng.uniform(-1, len(clip.samples) / RATE - 2.5)
    source_s = start + np.arange(3 * FRAMES) * HOP_S
    shift = np.full(len(source_s), rng.triangular(-semitones, 0, 1.3 * semitones))
    notes = clip.notes
    if slurs and notes is not None:
        notes, steps = _slurred(notes[(notes[:, 1] > start) & (notes[:, 0] < source_s[-1])], source_s, rng)
        shift += steps
    heard_s = np.concatenate([[0], np.cumsum(HOP_S * 2 ** (-shift[:-1] / 12))])
    first = max(int(start * RATE), 0)
    fine = soxr.resample(clip.samples[first : int(np.interp(_TIMES[-1], heard_s, source_s) * RATE) + HOP], 1, 4, "LQ")
    where = (np.interp(np.arange(LENGTH) / RATE, heard_s, source_s) * RATE - first) * 4
    samples = np.interp(where, np.arange(len(fine)), fine, left=0, right=0).astype(np.float32)
    frames, known = np.interp(_TIMES, heard_s, source_s) / HOP_S, np.arange(len(clip.midi))
    midi = np.interp(frames, known, clip.midi, left=np.nan, right=np.nan) + np.interp(_TIMES, heard_s, shift)
    voiced = np.interp(frames, known, clip.voiced, left=0, right=0)
    return Clip(samples, None if notes is None else np.interp(notes, source_s, heard_s, left=-1), midi, voiced)


def _slurred(notes: Floats, times: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    split, steps = [], np.zeros(len(times))
    for onset, offset in notes:
        if offset - onset > 0.36 and rng.random() < 0.6:
            cut = rng.uniform(onset + 0.17, offset - 0.17)
            steps[(times >= cut) & (times < offset + 0.06)] = rng.choice([-3, -2, -2, -1, 1, 2, 2, 3, 4])
            split += [[onset, cut], [cut, offset]]
        else:
            split.append([onset, offset])
    return np.array(split).reshape(-1, 2), ndimage.gaussian_filter1d(steps, rng.uniform(1, 3))


def as_tone(clip: Clip, tracker: PitchTracker, rng: np.random.Generator) -> Clip:
    """A real singer's pitch and timing on one unchanging sound, so that little but pitch divides the notes."""
    assert clip.notes is not None
    curve = tracker.track(clip.samples)
    voiced = ndimage.median_filter(curve.voicing, 3) > rng.uniform(0.5, 0.95)
    notes: list[list[float]] = []
    before = np.nan
    for onset, offset in np.round(clip.notes / HOP_S).astype(int).clip(0, FRAMES):
        if voiced[onset:offset].sum() < 4:
            continue
        pitch = np.median(curve.midi[onset:offset][voiced[onset:offset]])
        sounding = onset + np.flatnonzero(voiced[onset:offset])
        onset, offset, ended = sounding[0], sounding[-1] + 1, int(notes[-1][1]) if notes else 0
        if notes and voiced[ended:onset].all():
            if abs(pitch - before) < 0.7:
                notes[-1][1] = offset
                continue
            first = max(ended - 3, 0)
            between = curve.midi[first : onset + 6]
            onset = notes[-1][1] = first + int((np.abs(between - before) < np.abs(between - pitch)).sum())
        else:
            while onset > ended and voiced[onset - 1]:
                onset -= 1
        notes.append([onset, offset])
        before = pitch
    spans = np.array(notes, dtype=float).reshape(-1, 2) * HOP_S
    spans[spans <= 0] = -1
    level = ndimage.uniform_filter1d(frame_power(clip.samples), 30).clip(1e-8) ** rng.choice([0, 0, 0.25])
    midi = curve.midi + rng.uniform(-4, 4)
    return Clip(_plain_tone(midi, level * voiced, rng), spans, np.where(voiced, midi, np.nan), voiced.astype(float))


def _plain_tone(midi: Floats, level: Floats, rng: np.random.Generator) -> Samples:
    """A tone whose harmonics keep their proportions. Some have few harmonics, and low ones may lack the lowest."""
    lowest = rng.choice([1, 2, 3], p=[0.5, 0.4, 0.1]) if np.median(midi) < 53 else 1
    count = rng.choice([1, 2, 3, 4, 6, 8, 12, 24]) + (2 if lowest > 1 else 0)
    hz, tilt, unevenness = _every_sample(midi_to_hz(midi)), rng.uniform(0, 2), rng.choice([0, 0.6])
    phase = (2 * np.pi * (np.cumsum(hz / RATE) % 1)).astype(np.float32)
    tone = np.zeros(LENGTH, np.float32)
    for order in range(lowest, min(lowest + count, max(int(RATE / 2 / np.percentile(hz, 95)), lowest) + 1)):
        tone += np.sin(order * phase) * np.float32(order**-tilt * rng.lognormal(0, unevenness))
    return tone * _every_sample(level).astype(np.float32)


def _every_sample(values: Floats) -> Floats:
    return np.interp(np.arange(LENGTH) / HOP, np.arange(FRAMES), values)


def synthetic(
    rng: np.random.Generator,
    *,
    manner: str | None = None,
    centre: float | None = None,
    compose: Callable[[str, float, np.random.Generator], list[Syllable]] | None = None,
) -> Clip:
    """`compose` gives the syllables for a manner and a central pitch, in place of the usual tunes."""
    manner = manner or rng.choice(["words", "syllables", "vowel", "hum", "tone"], p=[0.5, 0.1, 0.14, 0.11, 0.15])
    centre = centre or (rng.uniform(37, 87) if rng.random() < 0.45 else rng.uniform(46, 72))
    steady = rng.random() < (0.6 if manner == "tone" else 0.05)
    voice = Voice(
        tract=np.interp(centre, [45, 80], [0.95, 1.25]) * rng.uniform(0.9, 1.1),
        tilt=rng.uniform(0, 1.6),
        bandwidth=rng.uniform(0.6, 1.8),
        closure=rng.uniform(0.85, 1) if manner == "hum" else 0,
        breathiness=10 ** rng.uniform(-2.5, -0.8),
        glide_s=rng.uniform(0.005, 0.06) if steady else rng.uniform(0.04, 0.16),
        scoop=0 if steady else rng.uniform(0, 1.3),
        vibrato=rng.choice([0, rng.uniform(0, 0.35), rng.uniform(0.3, 1.05)], p=[0.35, 0.4, 0.25]),
        vibrato_hz=rng.uniform(4.5, 7),
        wander=0 if steady else rng.uniform(0.02, 0.16),
        shimmer_db=0 if steady else rng.uniform(0.3, 2),
        attack_s=rng.uniform(0.005, 0.07),
        decay_s=rng.uniform(0.01, 0.1),
    )
    lead = 50  # Frames that are sung and thrown away, so that a clip may start inside a note.
    sung = perform((compose or _syllables)(str(manner), centre, rng), voice, (FRAMES - 1 + lead) * HOP_S, rng)
    samples, midi, voiced, notes = sung.samples[lead * HOP :], sung.midi[lead:], sung.voiced[lead:], sung.notes
    notes = notes - lead * HOP_S
    if manner == "tone":
        voiced = ((notes[:, :1] <= _TIMES) & (notes[:, 1:] > _TIMES)).any(axis=0).astype(float)
        edges = np.abs(notes.reshape(-1, 1) - _TIMES).min(axis=0, initial=1)
        fades = np.clip(edges / rng.uniform(0.01, 0.05), 0, 1) if rng.random() < 0.4 else 1
        samples = _plain_tone(midi, voiced * fades, rng)
    return Clip(samples, notes, np.where(voiced > 0, midi, np.nan), voiced)


def _syllables(manner: str, centre: float, rng: np.random.Generator) -> list[Syllable]:
    beat_s, time = 10 ** rng.uniform(-0.55, -0.05), rng.uniform(0, 1.2)
    detached = rng.choice([0.03, 0.15, 0.9], p=[0.5, 0.3, 0.2])
    consonants, vowels = list(CONSONANTS), list(VOWELS)
    consonant, vowel, pitch = str(rng.choice(consonants)), str(rng.choice(vowels)), centre
    syllables: list[Syllable] = []
    joined = False
    while time < FRAMES * HOP_S + 0.6:
        length = max(0.13, beat_s * rng.choice([0.5, 0.75, 1, 1.5, 2, 4], p=[0.3, 0.07, 0.38, 0.08, 0.12, 0.05]))
        slurred = manner not in ("words", "syllables") or (joined and rng.random() < 0.15)
        step = rng.choice([0, 1, 2, 3, 4, 5, 7, 9, 12], p=[0.22, 0.2, 0.3, 0.08, 0.07, 0.06, 0.04, 0.015, 0.015])
        step = (step or (2 if slurred and joined else 0)) * (-1 if rng.normal(pitch - centre, 4) > 0 else 1)
        pitch += step if 35.5 < pitch + step < 89 else -step
        if manner == "words" and not slurred:
            consonant, vowel = str(rng.choice(consonants)), str(rng.choice(vowels))
        word = manner == "words"
        joined = rng.random() > detached
        syllables.append(
            Syllable(
                time,
                time + length - (0 if joined else min(rng.uniform(0.035, 0.2), length * 0.45)),
                pitch + rng.normal(0, 0.1),
                "" if slurred else consonant,
                vowel,
                diphthong=str(rng.choice(["i", "u", "er"])) if word and rng.random() < 0.25 else "",
                coda=str(rng.choice(["n", "n", "m", "l", "s", "t", "r"])) if word and rng.random() < 0.3 else "",
                level_db=rng.normal(0, 1.2 if slurred else 2.5),
            )
        )
        time += length
        if rng.random() < 0.08:
            time, joined = time + rng.uniform(0.2, 1), False
    return syllables


def silence() -> Clip:
    return Clip(np.zeros(LENGTH, np.float32), np.zeros((0, 2)), np.full(FRAMES, np.nan), np.zeros(FRAMES))
