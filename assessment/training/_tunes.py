"""Tunes that are hard to hear: quick, clipped, or with nothing but a new vowel to mark a note."""

import numpy as np

from assessment._frames import HOP_S
from assessment.synthesis._performance import CONSONANTS, VOWELS, Syllable
from assessment.training._voices import FRAMES

_STEPS = {0: 0.25, 1: 0.25, 2: 0.28, 3: 0.07, 4: 0.05, 5: 0.045, 7: 0.03, 9: 0.01, 12: 0.015}
_CLEAR_VOWELS = ("a", "e", "i", "o", "u")
_QUICKEST_S = 0.11
_CLIPPED_S = (0.07, 0.16)


def step_from(pitch: float, centre: float, rng: np.random.Generator, *, may_repeat: bool) -> int:
    """The semitones to the next note, more likely toward `centre` than away."""
    size = int(rng.choice(list(_STEPS), p=list(_STEPS.values()))) or (0 if may_repeat else int(rng.integers(1, 3)))
    step = -size if rng.normal(pitch - centre, 4) > 0 else size
    return step if 35.5 < pitch + step < 89 else -step


def hard_syllables(manner: str, centre: float, rng: np.random.Generator) -> list[Syllable]:
    kind = "vowels" if manner == "vowel" and rng.random() < 0.7 else rng.choice(["quick", "clipped"])
    beat_s = rng.uniform(_QUICKEST_S, 0.2) if kind == "quick" else rng.uniform(0.2, 0.7)
    gap_s = rng.choice([0, 0, rng.uniform(0.03, 0.05)]) if kind == "quick" else 0
    time, pitch, vowel = rng.uniform(0, 1.2), centre, str(rng.choice(_CLEAR_VOWELS))
    spoken = manner in ("words", "syllables")
    syllables = []
    while time < FRAMES * HOP_S + 0.6:
        length = beat_s * rng.choice([1, 2, 3], p=[0.8, 0.15, 0.05]) * rng.uniform(0.95, 1.08)
        held = min(rng.uniform(*_CLIPPED_S), length - 0.05) if kind == "clipped" else length - gap_s
        if kind == "vowels":
            vowel = str(rng.choice([other for other in _CLEAR_VOWELS if other != vowel]))
        elif manner == "words":
            vowel = str(rng.choice(list(VOWELS)))
        if kind != "vowels" or rng.random() < 0.5:
            pitch += step_from(pitch, centre, rng, may_repeat=spoken or kind != "quick" or gap_s > 0)
        consonant = str(rng.choice(list(CONSONANTS))) if spoken else ""
        syllables.append(Syllable(time, time + held, pitch, consonant, vowel, level_db=rng.normal(0, 1.5)))
        time += length
    return syllables
