"""Measures the pitch and level of a note from the sound alone. No score is ever passed in here."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assessment._frames import HOP_S, Floats, fold_octaves
from assessment.pitch import PitchCurve
from assessment.report import SungNote
from assessment.transcription import Span

VIBRATO_FRAMES = 17  # About one cycle, over which it cancels.
# A voice is still reaching a note, or leaving it, for this long. Chosen on the training takes of PJS and VocalSet.
_ATTACK_FRAMES, _RELEASE_FRAMES = 10, 4
_SETTLED_SEMITONES = 0.3  # The spread of the pitch once it has settled.
_SCOOP_SEMITONES = 0.15
_OUTLIER_DEVIATIONS = 3.5  # Median absolute deviations.


@dataclass(frozen=True, eq=False)
class Sound:
    curve: PitchCurve
    power: Floats
    """The mean square of every frame, at the recording's own level."""

    def note(self, span: Span) -> SungNote:
        frames = frames_of(span.onset_s, span.offset_s)
        pitch, doubt = _centre(self.curve.midi[frames], self.curve.voicing[frames] + 1e-3)
        return SungNote(
            onset=round(span.onset_s, 3),
            offset=round(span.offset_s, 3),
            pitch=round(pitch, 2),
            confidence=round(span.confidence, 2),
            pitch_doubt=round(doubt, 2),
            level_db=round(10 * float(np.log10(np.median(self.power[frames]) + 1e-12)), 1),
        )

    def singer_db(self, spans: Sequence[Span]) -> float:
        """The level of the nearest voice: half of the notes' energy lies in louder frames."""
        power = np.concatenate([self.power[frames_of(span.onset_s, span.offset_s)] for span in spans]) + 1e-12
        return 10 * float(np.log10(weighted_median(power, np.sqrt(power))))


def frames_of(onset_s: float, offset_s: float) -> slice:
    start = round(onset_s / HOP_S)
    return slice(start, max(round(offset_s / HOP_S), start + 1))


def weighted_median(values: Floats, weights: Floats) -> float:
    order = values.argsort()
    passed = weights[order].cumsum()
    return float(values[order[passed.searchsorted(passed[-1] / 2)]])


def _centre(midi: Floats, voicing: Floats) -> tuple[float, float]:
    """A note's pitch, and how far its middle strays from that, vibrato aside.

    The pitch is a mean that ignores outliers, since a median leans to one side of a vibrato. Where a scoop from below
    drags that down, it is the pitch that the note settles on.
    """
    median = weighted_median(midi, voicing)
    away = fold_octaves(midi - median)
    near = voicing * (np.abs(away) <= _OUTLIER_DEVIATIONS * weighted_median(np.abs(away), voicing) + 0.05)
    mean = float(near @ away / near.sum())

    since = np.arange(len(midi)) + 0.5
    attack = np.minimum(since / min(_ATTACK_FRAMES, 0.6 * len(midi)), 1) ** 2
    middle = voicing * attack * np.minimum(since[::-1] / min(_RELEASE_FRAMES, 0.3 * len(midi)), 1)
    cycle = np.ones(min(VIBRATO_FRAMES, (len(midi) + 2) // 3))
    slow = np.convolve(middle * away.clip(-3, 3), cycle, "same") / np.convolve(middle, cycle, "same")
    settled = weighted_median(slow, middle)
    near = middle * np.exp(-0.5 * ((slow - settled) / _SETTLED_SEMITONES) ** 2)
    settled = float(near @ slow / near.sum())
    centre = settled if settled - mean > _SCOOP_SEMITONES else mean
    return median + centre, float(np.sqrt(middle @ (slow - centre).clip(-2, 2) ** 2 / middle.sum()))
