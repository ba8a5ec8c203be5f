"""Tells a fault of the microphone, the room or the choice of tune from bad singing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assessment._frames import HOP_S, hz_to_midi
from assessment.audio import Audio
from assessment.grading._judging import AlignedTake
from assessment.grading._other_voices import has_other_voices
from assessment.grading._resemblance import tune_fault
from assessment.remarks import Remark, remark
from assessment.report import SungNote
from assessment.transcription._measuring import Sound, frames_of

_CLIPPED_WARNING, _CLIPPED_PROBLEM = 0.01, 0.12  # Shares of the loud samples.
_NOISE_WARNING_DB, _NOISE_PROBLEM_DB = 13.0, 3.5  # From the notes down to the quietest moments.
_QUIET_DBFS = -55.0
_MAINS_MIDI = hz_to_midi([50, 60, 100, 120, 150, 180])
_CLICK_S, _CLICK_MIDI = 0.07, 90  # A click is briefer than this, or higher. A staccato note is neither.
_TONE_WOBBLE_SEMITONES = 0.02
_TONE_SHARE = 0.6  # Of the tune's length. A steady tone that lasts longer is taken for an answer.
_BARELY_SHARE = 0.3  # Of the tune's notes, and of its length.
_BLOCK = 1 << 20


@dataclass(frozen=True)
class Findings:
    problem: str | None = None
    """The code of what stops the take from being judged."""
    warnings: tuple[Remark, ...] = ()


def check_signal(audio: Audio, sound: Sound, sung: Sequence[SungNote]) -> Findings:
    clipped = _clipped_share(audio)
    if clipped > _CLIPPED_PROBLEM:
        return Findings("clipped")
    if not sung:
        return Findings("no_singing")
    level_db = float(np.median([note.level_db for note in sung]))
    clearance_db = level_db - _noise_db(sound, sung)
    if clearance_db < _NOISE_PROBLEM_DB:
        return Findings("too_noisy")
    found = {
        "some_clipping": clipped > _CLIPPED_WARNING,
        "noisy": clearance_db < _NOISE_WARNING_DB,
        "quiet": level_db < _QUIET_DBFS,
    }
    return Findings(warnings=tuple(remark(code) for code, present in found.items() if present))


def check_tune(take: AlignedTake, sound: Sound) -> Findings:
    melody, count = take.melody, len(take.melody.notes)
    if not take.places:
        return Findings("no_singing")
    last = melody.notes[-1]
    written_s = melody.seconds_at(last.beat + last.beats, tempo_bpm=take.policy.tempo_bpm)
    share_of_time = sum(note.offset - note.onset for note in take.sung) / written_s
    if count > 1 and share_of_time < _TONE_SHARE and _is_our_own_sound(take.sung, sound):
        return Findings("no_singing")
    if len(take.sung) < _BARELY_SHARE * count and share_of_time < _BARELY_SHARE:
        return Findings("barely_started")
    fault, crowded = tune_fault(take), has_other_voices(take.sung, sound)
    if fault == "wrong_tune":  # Another voice may be why the tune is hard to find.
        return Findings("other_voices" if crowded else fault)
    return Findings(warnings=tuple(remark(code) for code in ("other_voices" if crowded else None, fault) if code))


def is_mains_hum(note: SungNote, sound: Sound) -> bool:
    """Whether it may be: a low multiple of 50 or 60 Hz, which never stops and so is the take's quietest sound."""
    on_mains = np.abs(note.pitch - _MAINS_MIDI).min() < 0.14
    return bool(on_mains and note.level_db < 10 * np.log10(np.percentile(sound.power, 10) + 1e-12) + 3)


def mains_hum(notes: Sequence[SungNote], sound: Sound) -> set[SungNote]:
    """A singer who never pauses makes the take's quietest sound too, but no quieter than the other notes."""
    hums = {note for note in notes if is_mains_hum(note, sound)}
    others = [note.level_db for note in notes if note not in hums]
    return {note for note in hums if len(others) <= len(hums) / 2 or note.level_db < np.median(others) - 6}


def _clipped_share(audio: Audio) -> float:
    """The share of the loud samples that lie on a flat top, or beyond full scale after a lossy codec rounded it."""
    peak = float(max(audio.samples.max(initial=0), -audio.samples.min(initial=0)))
    flat = loud = 0
    for start in range(0, len(audio.samples), _BLOCK):
        block = np.abs(audio.samples[start : start + _BLOCK])
        top = np.flatnonzero(block[:-2] > 0.97 * min(peak, 1))
        level = np.abs(block[top + 2] - block[top]) + np.abs(block[top + 1] - block[top]) < 1e-5 * peak
        flat += int(np.count_nonzero(level | ((block[top] >= 0.999) & (peak < 2))))
        loud += int(np.count_nonzero(block > 0.1 * peak))
    # The few steps of a very faint recording make flat tops of their own.
    return flat / loud if loud > 0.05 * audio.rate and peak > 0.02 else 0.0


def _noise_db(sound: Sound, sung: Sequence[SungNote]) -> float:
    between = sound.curve.voicing < 0.5
    for note in sung:
        between[frames_of(note.onset, note.offset + 0.1)] = False
    if between.sum() * HOP_S < 0.2:
        return -np.inf
    return 10 * float(np.log10(np.percentile(sound.power[between], 25) + 1e-12))


def _is_our_own_sound(sung: Sequence[SungNote], sound: Sound) -> bool:
    """Whether all that was heard is our click and our starting pitch, which is steadier than any voice."""
    held = [note for note in sung if note.offset - note.onset > _CLICK_S and note.pitch < _CLICK_MIDI]
    wobbles = [np.median(np.abs(sound.curve.midi[frames_of(note.onset, note.offset)] - note.pitch)) for note in held]
    return not held or bool(max(wobbles) < _TONE_WOBBLE_SEMITONES and np.ptp([note.pitch for note in held]) < 0.1)
