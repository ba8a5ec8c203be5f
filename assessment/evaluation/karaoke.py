"""The accuracy figures of docs/karaoke.md."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from assessment._frames import at_working_rate, fold_octaves
from assessment.audio import Audio, read_audio
from assessment.evaluation import karaoke_planting as planting
from assessment.evaluation.karaoke_agreement import _REFUSED, _examiners, _judges, _marks
from assessment.evaluation.karaoke_planting import Clip, as_audio
from assessment.karaoke._following import follow_in_time
from assessment.karaoke._judging import FollowedTake
from assessment.karaoke._listening import listen
from assessment.karaoke.engine import Karaoke
from assessment.karaoke.reference import Reference

if TYPE_CHECKING:
    from assessment.evaluation.accuracy import Bench

_Figures = Iterator[tuple[str, float]]
_Songs = Sequence[tuple[Clip, Reference]]

_SHIFTS_S = np.array([-20_000, -10_000, -2000, 2000, 10_000, 20_000]) / 22_050  # Table V.
_ERRORS = (5, 7, 9, 11, 13, 15)  # Table II.


def figures(bench: "Bench") -> _Figures:
    """A take that is refused counts as 0."""
    pitch, paths = bench.engine.versions["pitch"].rpartition("-")[0], (bench.data / "mir1k").glob("*.flac")
    ours, papers = Karaoke(pitch=pitch, device="cpu"), Karaoke(pitch="shs", device="cpu")
    clips = [planting.read_clip(path) for path in sorted(paths) if path.name.startswith(("amy_", "titon_"))]
    if not clips:
        raise ValueError(f"There are no clips of amy or titon in {bench.data / 'mir1k'}.")
    yield from _judges(ours, bench.data)
    yield "Karaoke and judges, pitch by SHS, r", dict(_judges(papers, bench.data))["Karaoke and judges, pitch, r"]
    yield from _examiners(ours, bench.data)
    songs = [(clip, ours.prepare(clip.channels)) for clip in clips]
    yield "Karaoke channels told apart", _percent([_has_its_accompaniment(*song) for song in songs])
    for name, karaoke in (("", ours), (" by SHS", papers)):
        yield f"Karaoke melody{name}, within 50 cents", _percent(np.concatenate([_right(karaoke, *s) for s in songs]))
    for part in (_shifts, _errors, _other_songs, _vibrato):
        yield from part(ours, songs)
    yield from _mixes(ours, clips)
    yield from _leaks(ours, songs, at_working_rate(read_audio(bench.data / "rooms" / "seminar-room.flac")))


def _has_its_accompaniment(clip: Clip, reference: Reference) -> bool:
    found = reference.accompaniment
    return found is not None and np.corrcoef(found.samples, clip.accompaniment)[0, 1] > 0.99


def _right(karaoke: Karaoke, clip: Clip, reference: Reference) -> np.ndarray:
    """For each labelled frame, is the melody of the subtracted voice right, in any octave?"""
    pitch = listen(reference.voice.samples, reference.voice, karaoke._tracker)[0].pitch[1:]
    sung = np.flatnonzero(clip.labels[: len(pitch)])
    return np.abs(fold_octaves(pitch[sung] - clip.labels[sung])) <= 0.5


def _shifts(karaoke: Karaoke, songs: _Songs) -> _Figures:
    """A clip is told as in beat if its rhythm mark is over 50. The models alone hear the whole clip, as in Table V."""
    in_beat = np.abs(_SHIFTS_S) < 0.1
    for name, other in (("", False), (", another voice", True)):
        by_mark, by_models = [], []
        for clip, reference in songs:
            voice = planting.in_another_voice(clip, -3.3) if other else clip.voice
            takes = [planting.shifted(voice, shift_s) for shift_s in _SHIFTS_S]
            by_mark.append([_marks(karaoke, reference, take).rhythm > 50 for take in takes])
            by_models.append([] if other else [_models_say_in_beat(karaoke, reference, take) for take in takes])
        yield f"Karaoke shifts told{name}", _percent(in_beat == by_mark)
        if not other:
            yield "Karaoke shifts told by the HMMs alone", _percent(in_beat == by_models)


def _models_say_in_beat(karaoke: Karaoke, reference: Reference, take: Audio) -> bool:
    if reference.accompaniment is None:
        return True
    contour, backing = listen(take.samples, take, karaoke._tracker)[0], at_working_rate(reference.accompaniment)
    followed = FollowedTake(reference, contour, follow_in_time(reference._contour, contour, 0), backing)
    return bool(followed.beat_evidence(backing).sum(0).argmax() == 1)


def _errors(karaoke: Karaoke, songs: _Songs) -> _Figures:
    rng = np.random.default_rng(0)
    marks = [
        [_marks(karaoke, reference, take).pitch for take in planting.with_wrong_notes(clip, _ERRORS, rng)]
        for clip, reference in songs
    ]
    for count, mean in zip(_ERRORS, np.mean(marks, axis=0), strict=True):
        yield f"Karaoke pitch mark, {count} wrong segments", mean
    yield "Karaoke pitch mark, steps that fall", _percent([b < a for row in marks for a, b in pairwise(row)])


def _other_songs(karaoke: Karaoke, songs: _Songs) -> _Figures:
    """Each reference against the next three clips that are of other songs."""
    marks = []
    for number, (clip, reference) in enumerate(songs):
        others = [other for other, _ in (*songs[number:], *songs[:number]) if other.song != clip.song]
        marks += [_marks(karaoke, reference, as_audio(other.voice)) for other in others[:3]]
    yield "Karaoke, another song's pitch mark", float(np.mean([mark.pitch for mark in marks]))
    yield "Karaoke, another song's pitch mark, highest", max(mark.pitch for mark in marks)
    yield "Karaoke, another song's overall mark", float(np.mean([mark.overall for mark in marks]))


def _vibrato(karaoke: Karaoke, songs: _Songs) -> _Figures:
    """The take has two wrong segments, or the ceiling of 100 would hide the cost."""
    rng, costs = np.random.default_rng(1), []
    for clip, reference in songs:
        (plain,) = planting.with_wrong_notes(clip, [2], rng)
        wavering = planting.with_vibrato(plain.samples)
        costs.append(_marks(karaoke, reference, plain).pitch - _marks(karaoke, reference, wavering).pitch)
    yield "Karaoke, cost of vibrato", float(np.mean(costs))
    yield "Karaoke, cost of vibrato, highest", max(costs)


def _mixes(karaoke: Karaoke, clips: Sequence[Clip]) -> _Figures:
    """Ordinary recordings, with the music as loud as the voice."""
    songs = [(clip, karaoke.prepare([as_audio(clip.voice + clip.accompaniment)])) for clip in clips]
    yield "Karaoke mix, known as one", _percent([reference.kind == "mix" for _, reference in songs])
    yield "Karaoke mix, melody within 50 cents", _percent(np.concatenate([_right(karaoke, *song) for song in songs]))
    marks = [_marks(karaoke, reference, as_audio(clip.voice)).overall for clip, reference in songs]
    yield "Karaoke mix, its own singer's overall mark", float(np.mean(marks))


def _leaks(karaoke: Karaoke, songs: _Songs, room: np.ndarray) -> _Figures:
    warned, changes, halves, refused = [], [], [], []
    for clip, reference in songs:
        leak = planting.through(room, clip.accompaniment)
        rating = karaoke.rate(reference, as_audio(clip.voice + 0.5 * leak))
        warned.append(any(advice.code == "use_headphones" for advice in rating.advice))
        changes.append((rating.marks or _REFUSED).overall - _marks(karaoke, reference, as_audio(clip.voice)).overall)
        half = clip.voice * (np.arange(len(leak)) < len(leak) / 2)
        clean, leaky = (_marks(karaoke, reference, as_audio(half + gain * leak)).overall for gain in (0, 0.5))
        halves.append(leaky - clean)
        refused.append(karaoke.rate(reference, as_audio(leak)).problem_code == "only_accompaniment")
    yield "Karaoke leak 6 dB under the voice, noticed", _percent(warned)
    yield "Karaoke leak 6 dB under the voice, change in mark", float(np.mean(changes))
    yield "Karaoke leak 6 dB under half a song, change in mark", float(np.mean(halves))
    yield "Karaoke leak with no singing, refused", _percent(refused)


def _percent(values: Sequence[bool] | np.ndarray) -> float:
    return 100 * float(np.mean(values))
