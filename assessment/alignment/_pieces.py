"""Cuts the singing at every place where a note may start. No score is passed in here.

The cuts come from the transcriber, sure or not, and from the pitch curve itself: where it steps, and where the voice
sounds outside every transcribed note. The follower then chooses which cuts are notes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, signal, special

from assessment._frames import HOP_S, Floats, fold_octaves
from assessment.report import SungNote
from assessment.transcription import Segmentation, Span
from assessment.transcription._measuring import VIBRATO_FRAMES, Sound, frames_of, weighted_median

_SHORTEST_S = 0.055  # No note is shorter, and no two of the transcriber's cuts are closer.
_CURVE_CONFIDENCE = 0.05  # That a note starts at a cut which the transcriber did not propose.
_MOST_FAINT_CUTS = 4  # Fainter cuts are made only until a stretch has this many, or a long note would be all crumbs.
_FAINTEST_DB = -25.0  # Against the singer's level, of a sound that the transcriber passed over.
_BACKGROUND_DB = -9.0  # A piece this far below the singer's level is as likely someone else's.
_BACKGROUND_SPREAD_DB = 2.0
_SURE = 0.4  # The probability from which a note counts as sung though the score has no place for it.
_SLUR_DIP_DB = 3.0  # A consonant or a breath takes the level further down than this.
_CONSONANT_FRAMES = np.arange(-8, 3)  # Around an onset, where that dip is looked for.


class _Cut(NamedTuple):
    at_s: float
    confidence: float
    clearance_s: float
    """How far it must be from a likelier cut."""


class _StepKind(NamedTuple):
    """A way to look for steps in the pitch curve."""

    frames: int
    """A step is between the mean pitches of this many frames before and after."""
    least_semitones: float
    clear_semitones: float
    """A smaller step gets less confidence."""
    clearance_s: float
    """A step this near an onset is that onset, or a scoop into it."""


_SLOW_STEPS = _StepKind(VIBRATO_FRAMES, 0.25, 0.6, 0.1)
# Vibrato makes these too, so they are looked for only in stretches too brief to have any.
_QUICK_STEPS, _BRIEF_S = _StepKind(5, 0.6, 1.7, 0.045), 0.45


@dataclass(frozen=True, eq=False)
class Pieces:
    """Stretches of singing in order, each from one cut to the next or to silence. The arrays have an entry for each."""

    onsets_s: Floats
    offsets_s: Floats
    confidences: Floats
    """The probability, from the sound alone, that a note starts with the piece."""
    continues: NDArray[np.bool_]
    """Whether the transcriber heard it as more of the note before."""
    transcribed: NDArray[np.bool_]
    """Whether it lies in one of the transcriber's notes at all."""
    slurred: NDArray[np.bool_]
    """Whether the voice runs into it with no consonant or breath."""
    pitches: Floats
    voiced_s: Floats
    nearness: Floats
    """The probability, from its level, that it is the singer's and not from across the room."""

    def __len__(self) -> int:
        return len(self.onsets_s)

    @cached_property
    def sure(self) -> NDArray[np.bool_]:
        """Whether the singer surely starts a note with each, whatever the score says."""
        return self.confidences * self.nearness >= _SURE

    def span(self, run: range) -> Span:
        """The one note that a run of pieces makes. The transcriber knows best where it ends."""
        last = next((piece for piece in reversed(run) if self.transcribed[piece]), run[-1])
        return Span(*map(float, (self.onsets_s[run[0]], self.offsets_s[last], self.confidences[run[0]])))


def whole_notes(sung: Sequence[SungNote]) -> Pieces:
    """One piece for each note, where there is no sound to cut."""
    onsets, offsets, confidences, pitches = np.array([(n.onset, n.offset, n.confidence, n.pitch) for n in sung]).T
    yes, no, near = np.ones(len(sung), bool), np.zeros(len(sung), bool), np.ones(len(sung))
    return Pieces(onsets, offsets, confidences, no, yes, no, pitches, offsets - onsets, near)


def cut_into_pieces(segmentation: Segmentation, sound: Sound) -> Pieces:
    """The segmentation has at least one span."""
    singer_db, spans = sound.singer_db(segmentation.spans), set(segmentation.spans)
    spare = [_Cut(span.onset_s, span.confidence, _SHORTEST_S) for span in segmentation.spare]
    slow = spare + _steps(sound, _SLOW_STEPS)
    for_long, for_brief = _likeliest_first(slow), _likeliest_first(slow + _steps(sound, _QUICK_STEPS))
    rows = []
    for stretch in sorted([*spans, *_passed_over(segmentation, sound, singer_db)], key=lambda span: span.onset_s):
        cuts = _cuts(stretch, for_brief if stretch.offset_s - stretch.onset_s < _BRIEF_S else for_long)
        for onset, offset in pairwise([*sorted(cuts), stretch.offset_s]):
            place = (onset, offset, cuts[onset], onset > stretch.onset_s, stretch in spans)
            rows.append((*place, *_measured(sound, onset, offset)))
    onsets, offsets, confidences, continues, transcribed, pitches, voiced_s, levels_db = np.array(rows).T
    nearness = special.expit((levels_db - singer_db - _BACKGROUND_DB) / _BACKGROUND_SPREAD_DB)
    dips_db = np.minimum(levels_db, np.roll(levels_db, 1)) - _lowest_db(sound, onsets)
    slurred = dips_db < _SLUR_DIP_DB
    return Pieces(onsets, offsets, confidences, continues > 0, transcribed > 0, slurred, pitches, voiced_s, nearness)


def _likeliest_first(cuts: Sequence[_Cut]) -> Floats:
    """A row for each cut."""
    return np.array(sorted(cuts, key=lambda cut: -cut.confidence)).reshape(-1, 3)


def _cuts(stretch: Span, offered: Floats) -> dict[float, float]:
    """The times at which the stretch is cut, its start among them, each with its confidence."""
    cuts = {stretch.onset_s: stretch.confidence}
    inside = (offered[:, 0] > stretch.onset_s) & (offered[:, 0] < stretch.offset_s - offered[:, 2])
    for at, confidence, clearance_s in offered[inside].tolist():
        if confidence < _CURVE_CONFIDENCE and len(cuts) >= _MOST_FAINT_CUTS:
            break
        if all(abs(at - other) >= clearance_s for other in cuts):
            cuts[at] = confidence
    return cuts


def _passed_over(segmentation: Segmentation, sound: Sound, singer_db: float) -> list[Span]:
    """The stretches where a voice sounds outside every note of the transcriber."""
    sounding = (sound.curve.voicing > 0.5) & (sound.power > 10 ** ((singer_db + _FAINTEST_DB) / 10))
    confidences = np.full(len(sounding), _CURVE_CONFIDENCE)
    for span in segmentation.spare:
        frames = frames_of(span.onset_s, span.offset_s)
        sounding[frames], confidences[frames.start] = True, max(span.confidence, _CURVE_CONFIDENCE)
    for span in segmentation.spans:
        sounding[frames_of(span.onset_s, span.offset_s)] = False
    return [
        Span(run.start * HOP_S, run.stop * HOP_S, float(confidences[run][: round(_SHORTEST_S / HOP_S)].max()))
        for (run,) in ndimage.find_objects(ndimage.label(sounding)[0])
        if (run.stop - run.start) * HOP_S >= _SHORTEST_S
    ]


def _steps(sound: Sound, kind: _StepKind) -> list[_Cut]:
    """A cut for each move of the pitch to a new level."""
    midi, voicing = sound.curve.midi, sound.curve.voicing
    moves = np.append(0, fold_octaves(np.diff(midi)) * (np.minimum(voicing[1:], voicing[:-1]) > 0.5))
    # The moves under this triangle add up to the mean pitch of the frames after less that of those before.
    steps = np.abs(ndimage.convolve1d(moves, signal.windows.triang(2 * kind.frames - 1), mode="constant"))
    least = kind.least_semitones
    peaks = signal.find_peaks(steps, height=least, distance=kind.frames, prominence=least / 2)[0]
    confidences = _CURVE_CONFIDENCE * (steps[peaks] / kind.clear_semitones).clip(max=1) ** 2
    return [_Cut(at, sure, kind.clearance_s) for at, sure in zip(peaks * HOP_S, confidences, strict=True)]


def _lowest_db(sound: Sound, times_s: Floats) -> Floats:
    """The level of the voice at its weakest around each time, where a consonant would be."""
    frames = (np.round(times_s / HOP_S).astype(int)[:, None] + _CONSONANT_FRAMES).clip(0, len(sound.power) - 1)
    return 10 * np.log10((sound.power[frames] * (sound.curve.voicing[frames] > 0.5)).min(1) + 1e-12)


def _measured(sound: Sound, onset_s: float, offset_s: float) -> tuple[float, float, float]:
    """A piece's rough pitch, how long it is voiced, and its level in dB."""
    frames = frames_of(onset_s, offset_s)
    midi, voicing = sound.curve.midi[frames], sound.curve.voicing[frames] + 1e-3
    middle = weighted_median(midi, voicing)
    pitch = middle + fold_octaves(midi - middle).clip(-1, 1) @ voicing / voicing.sum()
    return pitch, voicing.sum() * HOP_S, 10 * np.log10(sound.power[frames].mean() + 1e-12)
