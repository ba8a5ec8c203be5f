"""Brings the onsets of SSVD's training takes, and of made singing, to one rule.

In SSVD, where a note runs into the next through an m or an l, most labels are at the vowel, but about one note in
twenty has its label at the start of the consonant. A network that is taught both lands between them, or picks one at
random.
"""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from assessment._frames import HOP_S, SHORT_WINDOW, Floats, frame_count, magnitudes
from assessment.audio import Samples
from assessment.training._corpus import Clip, Corpus

SLUR_DELAY_S = 0.02  # People mark a slurred note this long after its pitch is halfway there.
_DELAY_FADES_S = 0.15
_UPPER_BINS = slice(18, 100)  # 750 Hz to 4.2 kHz, which a closed mouth holds back.
_RUN_ON_S = 0.065
_LONGEST_CONSONANT_FRAMES = 16
_CLEAR_RISE = 0.25  # In the mean log magnitude, over 40 ms.


def with_onsets_at_vowels(corpus: Corpus) -> Corpus:
    takes = [replace(take, notes=_at_vowels(take)) for take in corpus.takes]
    coded = [replace(clip, notes=take.notes) for clip, take in zip(corpus.coded_takes, takes, strict=True)]
    return replace(corpus, takes=takes, coded_takes=coded)


def as_people_mark(notes: Floats) -> Floats:
    """The exact notes of made singing, with each onset later by `SLUR_DELAY_S`, or by less after a gap."""
    gaps_s = notes[:, 0] - np.append(-np.inf, notes[:-1, 1])[: len(notes)]
    return np.column_stack([notes[:, 0] + SLUR_DELAY_S * np.exp(-gaps_s.clip(0) / _DELAY_FADES_S), notes[:, 1]])


def openness(samples: Samples) -> Floats:
    """The mean log magnitude of every frame at the frequencies that a closed mouth holds back."""
    spectra = magnitudes(samples, SHORT_WINDOW, range(frame_count(samples)))
    return np.log(spectra[:, _UPPER_BINS] + 3e-4).mean(axis=1)


def _at_vowels(take: Clip) -> Floats:
    assert take.notes is not None
    level = openness(take.samples)
    rise = ndimage.gaussian_filter1d(np.pad(level[4:] - level[:-4], 2), 0.7)
    notes = take.notes.copy()
    for note, ended in zip(notes[1:], notes[:, 1], strict=False):
        onset, offset = note
        first = round(onset / HOP_S)
        after = rise[first : first + min(_LONGEST_CONSONANT_FRAMES, int((offset - onset) / HOP_S / 2)) + 1]
        if onset - ended < _RUN_ON_S and after.argmax() > 2 and after.max() > _CLEAR_RISE:
            note[0] = (first + after.argmax()) * HOP_S
    return notes
