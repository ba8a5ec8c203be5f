"""The way of a take: check the signal, transcribe, align, judge, mark."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from assessment import _weights, methods
from assessment._accompaniment import without_accompaniment
from assessment._frames import HOP_S, RATE, at_working_rate, fold_octaves, frame_power, working_gain
from assessment.alignment import Aligner, Matches
from assessment.alignment._follower import Follower
from assessment.alignment._grouping import Grouping
from assessment.alignment._pieces import cut_into_pieces
from assessment.audio import Audio, Samples, refuse_if_too_long
from assessment.grading._advice import advise
from assessment.grading._checks import check_signal, check_tune, mains_hum
from assessment.grading._dynamics import dynamics_mark
from assessment.grading._judging import AlignedTake, judge
from assessment.grading.classifier import _SHIPPED, Standard, shipped_standard
from assessment.grading.marks import marks_of
from assessment.pitch import PitchTracker
from assessment.policy import Policy
from assessment.remarks import remark, sentence
from assessment.report import Curve, Report, SungNote
from assessment.separation import Separator
from assessment.transcription import Segmentation, Transcriber
from assessment.transcription._measuring import Sound, frames_of
from assessment.transcription._mending import mended
from scores.melody import Melody, Note

_CURVE_STRIDE = 2
_DEFAULT_POLICY = Policy()


class _Listening(NamedTuple):
    sound: Sound
    segmentation: Segmentation
    notes: tuple[SungNote, ...]
    accompanied: bool
    samples: Samples
    """What the transcriber heard: the voice, at the working rate and level."""


class Engine:
    """Holds the loaded models. One engine may serve several threads at once."""

    def __init__(
        self,
        *,
        transcriber: str = methods.TRANSCRIBERS[0],
        pitch: str | None = None,
        aligner: str = methods.ALIGNERS[0],
        denoise: bool | None = None,
        device: str = "auto",
    ) -> None:
        """With no `pitch`, the transcriber gets its own tracker.

        `denoise` takes accompaniment and clicks out of every take, or of none. Left alone, the default transcriber
        does so where it hears music, and warns of it. The papers' transcribers do not, so that they can be compared.
        """
        pitch = pitch or methods._own_pitch_tracker(transcriber)
        chosen = _weights.choose_device(device)
        self._tracker: PitchTracker = methods._build("pitch tracker", pitch, chosen)
        self._transcriber: Transcriber = methods._build("transcriber", transcriber, chosen)
        self._aligner: Aligner = methods._build("aligner", aligner)
        self._separator = Separator(chosen)
        self._denoise = denoise if transcriber == methods.TRANSCRIBERS[0] else bool(denoise)
        self.versions = {
            "transcriber": self._transcriber.version,
            "pitch": self._tracker.version,
            "aligner": self._aligner.version,
            "verdicts": _weights.version("gamma", _SHIPPED),
        } | ({"denoiser": self._separator.version} if denoise else {})

    def assess(
        self, melody: Melody, audio: Audio, policy: Policy = _DEFAULT_POLICY, *, standard: Standard | None = None
    ) -> Report:
        """A take that cannot be judged gives a report with a `problem`. `standard` replaces the shipped verdicts."""
        return self._report(melody, audio, self._listen(audio), policy, standard or shipped_standard())

    def _report(
        self, melody: Melody, audio: Audio, listening: _Listening, policy: Policy, standard: Standard
    ) -> Report:
        report = self._assess(melody, audio, listening, policy, standard)
        if not listening.accompanied:
            return report
        versions = self.versions | {"denoiser": self._separator.version}
        return replace(report, warnings=(*report.warnings, remark("accompanied")), versions=versions)

    def _assess(
        self, melody: Melody, audio: Audio, listening: _Listening, policy: Policy, standard: Standard
    ) -> Report:
        sound, heard = listening.sound, listening.notes
        signal = check_signal(audio, sound, heard)
        if signal.problem:
            return self._unusable(signal.problem)
        timed = policy.rhythm != "ignore"
        take = AlignedTake(melody, *self._align(listening, melody, timed=timed), policy)
        tune = check_tune(take, sound)
        if tune.problem:
            return self._unusable(tune.problem)
        notes = judge(take, standard)
        marks = marks_of(notes, take.sung, policy, dynamics=dynamics_mark(take))
        latency_s = take.timing.latency_s
        return Report(
            marks=marks,
            key_shift=round(take.key.start, 2),
            key_drift=round(take.key.drift, 2),
            tempo_bpm=round(take.timing.tempo_bpm, 1) if timed else None,
            latency_s=None if latency_s is None else round(latency_s, 3),
            sung=take.sung,
            notes=notes,
            warnings=signal.warnings + tune.warnings,
            advice=advise(take, notes, marks),
            curve=_drawn_curve(sound, take.sung),
            versions=self.versions,
        )

    def _align(self, listening: _Listening, melody: Melody, *, timed: bool) -> tuple[tuple[SungNote, ...], Matches]:
        """The sung notes, and which stands for each written one. The papers' aligners see only the transcriber's."""
        sound, sung = listening.sound, listening.notes
        if isinstance(self._aligner, Follower):
            spans, matches = self._aligner.follow(cut_into_pieces(listening.segmentation, sound), melody, timed=timed)
            measured = dict(zip(listening.segmentation.spans, sung, strict=True))
            return tuple(measured.get(span) or sound.note(span) for span in spans), matches
        if isinstance(self._aligner, Grouping):
            sung = tuple(map(sound.note, self._aligner.joined(sung, melody, timed=timed)))
        return sung, self._aligner.align(sung, melody, timed=timed)

    def transcribe(self, audio: Audio) -> tuple[SungNote, ...]:
        return self._listen(audio).notes

    def warm(self) -> None:
        """Runs every stage once, so that the first singer does not wait for torch to prepare its kernels."""
        tone = (np.sin(2 * np.pi * 220 * np.arange(RATE) / RATE) / 10).astype(np.float32)
        self.assess(Melody((Note(57, 0, 1),)), Audio(np.pad(tone, RATE // 4), RATE))

    def _voice(self, audio: Audio) -> tuple[Samples, bool]:
        """At the working rate. Also whether an accompaniment was noticed and taken out."""
        refuse_if_too_long(audio.duration_s)
        samples = at_working_rate(audio)
        if self._denoise is None and (voice := without_accompaniment(samples, self._separator)) is not None:
            return voice, True
        return self._separator.voice(samples) if self._denoise else samples, False

    def _listen(self, audio: Audio) -> _Listening:
        samples, accompanied = self._voice(audio)
        power = frame_power(samples)
        samples = samples * np.float32(working_gain(samples))
        curve = self._tracker.track(samples)
        segmentation = self._transcriber.segment(samples, curve)
        sound = Sound(segmentation.curve or curve, power)
        segmentation = mended(segmentation, sound, audio.damaged_s)
        measured = {span: sound.note(span) for span in segmentation.spans}
        hum = mains_hum(list(measured.values()), sound)
        measured = {span: note for span, note in measured.items() if note not in hum}
        segmentation = replace(segmentation, spans=tuple(measured))
        return _Listening(sound, segmentation, tuple(measured.values()), accompanied, samples)

    def _unusable(self, code: str) -> Report:
        return Report(problem=sentence(code), problem_code=code, versions=self.versions)


def _drawn_curve(sound: Sound, sung: tuple[SungNote, ...]) -> Curve:
    """The pitch during the notes, with any frame that jumped an octave put back."""
    pitch = np.full(len(sound.curve.midi), np.nan)
    for note in sung:
        frames = frames_of(note.onset, note.offset)
        folded = note.pitch + fold_octaves(sound.curve.midi[frames] - note.pitch)
        pitch[frames] = np.where(sound.curve.voicing[frames] > 0.5, folded, np.nan)
    points = np.round(pitch[::_CURVE_STRIDE], 2).tolist()
    return Curve(_CURVE_STRIDE * HOP_S, tuple(None if np.isnan(point) else point for point in points))
