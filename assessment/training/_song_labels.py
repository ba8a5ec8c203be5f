"""The notes of real singing that is to be bent, and which of them have syllables of their own.

MIR-1K's songs come with no notes, and are model-labelled here. Those labels are too rough to learn from as they are,
but bending makes a doubtful onset a true one, by a change of pitch.
"""

import numpy as np
import soxr
from scipy import ndimage, signal

from assessment._frames import HOP_S, Floats, frame_count
from assessment.audio import Samples
from assessment.pitch import PitchCurve
from assessment.training._corpus import Clip
from assessment.training._onsets import openness
from assessment.transcription._measuring import frames_of
from assessment.transcription._yolo import YoloTranscriber

_SPEEDS = (0.75, 0.87, 1, 1.12)
_FAINTEST_ONSET = 0.2
_SURE_ONSET = 0.55
_CLOSEST_FRAMES = 14
_SHORTEST_FRAMES = 7
_JOINED_S = 0.04
_SAME_SEMITONES = 0.6
_LONGEST_CODA_S = 0.25


def song_notes(samples: Samples, curve: PitchCurve, detector: YoloTranscriber) -> tuple[Floats, np.ndarray]:
    """Rows of onset and offset in seconds, and whether each note surely has a syllable of its own."""
    onset, _, activity = np.mean([_edges(samples, speed, detector) for speed in _SPEEDS], axis=0)
    voiced = ndimage.median_filter(curve.voicing, 3) > 0.5
    starts = signal.find_peaks(ndimage.gaussian_filter1d(onset, 1.5), _FAINTEST_ONSET, distance=_CLOSEST_FRAMES)[0]
    runs = [run for (run,) in ndimage.find_objects(ndimage.label(voiced)[0]) if activity[run].mean() > 0.3]
    unmarked = [run.start + 1 for run in runs if not ((starts > run.start - 8) & (starts < run.start + 16)).any()]
    starts = np.sort([*starts, *unmarked])
    notes, spoken = [], []
    for start, limit in zip(starts, [*starts[1:], len(onset)], strict=True):
        end = start + int(np.cumsum(activity[start:limit] * voiced[start:limit] - 0.35).argmax()) + 1
        if end - start >= _SHORTEST_FRAMES:
            notes.append((start, end))
            before = slice(max(start - 10, 0), start + 1)
            spoken.append(not voiced[before].all() or (onset[start] > _SURE_ONSET and activity[before].min() < 0.4))
    return np.array(notes) * HOP_S, np.array(spoken)


def slurred(notes: Floats, curve: PitchCurve) -> np.ndarray:
    """Whether each note runs on from the one before at another pitch, so that it may have no syllable of its own."""
    return _joined(notes) & (np.abs(_changes(curve.midi, notes)) > _SAME_SEMITONES)


def with_codas_joined(song: Clip, curve: PitchCurve) -> Floats:
    """The song's notes, with each short closing of the mouth on an unchanged pitch joined to the note before.

    Japanese gives a note to the n of "san" and the i of "ai". Most other languages sing them within one note.
    """
    assert song.notes is not None
    notes = song.notes
    closing = (_changes(openness(song.samples), notes) < 0) & (notes[:, 1] - notes[:, 0] < _LONGEST_CODA_S)
    codas = closing & _joined(notes) & ~slurred(notes, curve)
    return np.column_stack([notes[~codas, 0], notes[~np.append(codas[1:], False), 1]])


def _joined(notes: Floats) -> np.ndarray:
    return np.append(False, notes[1:, 0] - notes[:-1, 1] < _JOINED_S)


def _changes(values: Floats, notes: Floats) -> Floats:
    """Each note's median of `values` less that of the note before."""
    medians = [np.median(values[frames_of(onset, offset)]) for onset, offset in notes]
    return np.diff(medians, prepend=medians[0])


def _edges(samples: Samples, speed: float, detector: YoloTranscriber) -> Floats:
    """What the detector hears when the song is played at another speed, as (3, frames) in the song's own time."""
    played = soxr.resample(samples, speed, 1)
    edges = detector.edges(played, range(frame_count(played)))
    frames = np.arange(frame_count(samples)) / speed
    return np.array([np.interp(frames, np.arange(len(edges)), column) for column in edges.T])
