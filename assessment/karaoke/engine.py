"""The way of a song: split it, trace its voice, train its beat models. Of a take: clean, check, follow, rate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import get_args

from assessment import _weights, methods
from assessment._frames import RATE, at_working_rate
from assessment.audio import MAX_DURATION_S, Audio, Samples, refuse_if_too_long
from assessment.karaoke import _beat_models
from assessment.karaoke._contour import frames_in
from assessment.karaoke._following import follow_freely
from assessment.karaoke._judging import FollowedTake, judge
from assessment.karaoke._listening import listen
from assessment.karaoke._placing import find_leak, place
from assessment.karaoke._sources import Splitter, mixed_down
from assessment.karaoke._subtraction import find_delay
from assessment.karaoke._summation import SummationTracker
from assessment.karaoke.rating import Rating
from assessment.karaoke.reference import Kind, Reference, UnusableReference, _as_stored
from assessment.karaoke.remarks import remark, sentence
from assessment.karaoke.weights import Weights
from assessment.pitch import PitchTracker
from assessment.policy import KeyPolicy, Policy

_VERSION = "tsai-lee-3"
_LEAST_SINGING_S, _LEAST_TAKE_S = 0.7, 0.3
_BARELY_STARTED = 0.15  # Of the reference's singing.
_LOUD_LEAK, _DROWNED = 0.5, 0.9  # The leak's share of the take.
_SAME_SOUND = 30.0  # In standard deviations. Another singer of the same tune stays under half of it.
_DEFAULT_WEIGHTS = Weights()


class Karaoke:
    """Holds the loaded pitch tracker. One may serve several threads at once."""

    def __init__(self, *, pitch: str | None = methods.PITCH_TRACKERS[0], device: str = "auto") -> None:
        """`pitch` is one of the engine's trackers, "shs" for the paper's sub-harmonic summation, or None for ours."""
        pitch = pitch or methods.PITCH_TRACKERS[0]
        self._device = _weights.choose_device(device)
        self._own_tracker: PitchTracker = methods._build("pitch tracker", methods.PITCH_TRACKERS[0], self._device)
        self._tracker: PitchTracker = (
            SummationTracker() if pitch == "shs" else methods._build("pitch tracker", pitch, self._device)
        )
        self.versions = {"karaoke": _VERSION, "pitch": self._tracker.version}

    def prepare(
        self,
        channels: Sequence[Audio],
        accompaniment: Audio | None = None,
        *,
        kind: Kind | None = None,
        progress: Callable[[float], None] = lambda _: None,
    ) -> Reference:
        """`channels` come from `read_channels`. `kind` overrules what a single file is found to be.

        `progress` is told the share that is done, from 0 to 1. Raises `UnusableReference`.
        """
        if kind not in (None, *get_args(Kind)):
            raise ValueError(f"The kind must be one of {', '.join(get_args(Kind))}, not {kind!r}.")
        if accompaniment and kind in ("solo", "mix"):
            raise ValueError(f"A reference of the kind {kind} takes no accompaniment.")
        for audio in filter(None, (*channels, accompaniment)):
            refuse_if_too_long(audio.duration_s)
            if audio.duration_s < _LEAST_SINGING_S:
                raise UnusableReference(remark("too_short"))
        progress(0.0)
        splitter = Splitter(self._own_tracker, self._separate, lambda done: progress(0.1 + 0.3 * done))
        if accompaniment:
            parts = splitter.two_files(mixed_down(channels), accompaniment)
        else:
            parts = splitter.one_file(channels, kind)
        progress(0.4)
        voice = Audio(parts.voice, RATE)
        contour, signal = listen(parts.voice, mixed_down(channels) if parts.kind == "solo" else voice, self._tracker)
        if contour.sung.sum() < frames_in(_LEAST_SINGING_S):
            raise UnusableReference(remark("no_voice"))
        progress(0.5)
        backing, models = parts.accompaniment and _as_stored(parts.accompaniment), {}
        if backing:
            models = _beat_models.train(contour, at_working_rate(backing), lambda done: progress(0.5 + 0.5 * done))
        poor = signal.problem or any(warning.code == "noisy" for warning in signal.warnings)
        warnings = tuple(map(remark, (*parts.warnings, *["poor_reference"] * bool(poor))))
        progress(1.0)
        return Reference(
            parts.kind,
            warnings,
            self.versions,
            parts.accompaniment_start_s,
            _as_stored(voice),
            backing,
            contour,
            models,
        )

    def rate(
        self,
        reference: Reference,
        audio: Audio,
        *,
        key: KeyPolicy = "own",
        weights: Weights = _DEFAULT_WEIGHTS,
        start_s: float | None = None,
        latency_s: float | None = None,
    ) -> Rating:
        """A take that cannot be rated gives a rating with a `problem`.

        `start_s` is where the accompaniment was started in the recording, by the device's clock, and `latency_s` is
        the device's round trip. Given only the first, the second is estimated. Given neither, the recording is taken
        to start with the song unless the singing is clearly elsewhere. With no accompaniment they do not matter.
        """
        _check_options(key, start_s, latency_s)
        refuse_if_too_long(audio.duration_s)
        if audio.duration_s < _LEAST_TAKE_S:
            return self._unusable("no_singing")
        samples = at_working_rate(audio)
        backing = at_working_rate(reference.accompaniment) if reference.accompaniment else None
        leak = None if backing is None else find_leak(samples, backing)
        leaking = leak is not None and leak.audible
        heard = leak.voice if leak and leaking else samples
        contour, signal = listen(heard, audio, self._tracker)
        sung, problem = contour.sung.sum(), signal.problem
        if not problem and sung < max(frames_in(_LEAST_TAKE_S), _BARELY_STARTED * reference._contour.sung.sum()):
            problem = "barely_started" if sung >= frames_in(_LEAST_TAKE_S) else "no_singing"
        if leak and problem != "clipped" and leak.share > (_LOUD_LEAK if problem else _DROWNED):
            return self._drowned()
        if problem:
            return self._unusable(problem)
        warnings = signal.warnings
        if find_delay(heard, reference.voice.samples, clearly=_SAME_SOUND) is not None:
            warnings += (remark("is_the_reference"),)
        if backing is None:
            rating = judge(FollowedTake(reference, contour, follow_freely(reference._contour, contour)), key, weights)
        else:
            placed = place(reference, contour, leak, start_s, latency_s)
            followed = FollowedTake(reference, contour, placed.path, backing, placed.song_start_s, has_leak=leaking)
            rating = judge(followed, key, weights)
            # What is left of loud music, and is not the melody, may be no singer at all.
            if leak and leak.share > _LOUD_LEAK and remark("maybe_wrong_song") in rating.warnings:
                return self._drowned()
            rating = replace(
                rating,
                song_start_s=round(placed.song_start_s, 3),
                latency_s=None if start_s is None else round(placed.song_start_s - start_s, 3),
                advice=(remark("use_headphones"),) * leaking + rating.advice,
            )
            warnings += (remark("leaking"),) * leaking + (remark("start_found"),) * placed.unexpected
        return replace(rating, warnings=warnings + rating.warnings, versions=self.versions)

    def _separate(self, samples: Samples) -> Samples:
        from assessment.separation import Separator  # Most references never need its weights.

        return Separator(self._device).voice(samples)

    def _drowned(self) -> Rating:
        return replace(self._unusable("only_accompaniment"), advice=(remark("use_headphones"),))

    def _unusable(self, code: str) -> Rating:
        return Rating(problem=sentence(code), problem_code=code, versions=self.versions)


def _check_options(key: KeyPolicy, start_s: float | None, latency_s: float | None) -> None:
    Policy(key=key)
    if start_s is not None and not math.fabs(start_s) <= MAX_DURATION_S:
        raise ValueError(f"The song's start must be within {MAX_DURATION_S} seconds of the recording's.")
    if latency_s is not None and not -0.1 <= latency_s <= 2:
        raise ValueError("The latency must be from -0.1 to 2 seconds.")
