"""Every accuracy figure of docs/accuracy.md, in groups that can be run one at a time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import soundfile

from assessment._frames import HOP_S, RATE, at_working_rate, working_gain
from assessment.audio import Audio, read_audio
from assessment.evaluation import (
    _datasets,
    _fairness,
    _measures,
    _planted_errors,
    _planting,
    karaoke,
    notation,
    teachers,
)
from assessment.evaluation._bench import Bench, Figures, percent, transcription_figures

__all__ = ["GROUPS", "Bench"]


def _transcription(bench: Bench) -> Figures:
    pairs = [(take.labels, _measures.as_rows(bench._listen(take).notes)) for take in bench.takes]
    yield from transcription_figures(pairs)


def _verdicts(bench: Bench) -> Figures:
    judged = list(zip(bench.takes, bench.reports, strict=True))
    yield "System F", percent([_measures.system_f(take, report) for take, report in judged])
    yield "Takes refused", sum(report.problem is not None for report in bench.reports)
    right = np.concatenate([_measures.right_pitches(take) for take, report in judged if report.notes])
    verdicts = [note.pitch for report in bench.reports for note in report.notes]
    decided = np.array([verdict.verdict != "undetermined" for verdict in verdicts])
    believed = [verdict.p_correct > 0.5 for verdict in verdicts]
    agreed = right == believed
    yield "Pitch verdicts", percent(agreed[decided])
    heard = np.concatenate([_measures.right_as_heard(take, report) for take, report in judged if report.notes])
    yield "Pitch verdicts, by the label of the sound judged", percent((heard == believed)[decided])
    yield "Pitch verdicts, share decided", 100 * decided.sum() / sum(len(take.melody.notes) for take in bench.takes)
    curve = _measures.reliability(np.array([verdict.confidence for verdict in verdicts]), agreed)
    yield "Expected calibration error", _measures.calibration_error(curve)
    for confidence, share, count in curve:
        yield f"Reliability at confidence {confidence:.2f} ({count} notes)", 100 * share


def _bad_room(bench: Bench) -> Figures:
    room, noise = (_datasets.room(bench.data, name) for name in ("seminar-room", "kitchen-noise"))
    scores = []
    for take in bench.takes:
        heard = bench.engine.transcribe(_planting.in_a_bad_room(take.audio, room, noise))
        scores.append(_measures.onset_f(take.labels, _measures.as_rows(heard)))
    yield "Bad room, onset F", percent(scores)


def _stumbles(bench: Bench) -> Figures:
    rng, shares, well_labelled = np.random.default_rng(0), [], []
    for take in bench.takes:
        for audio, truth in _planting.stumbles(take, rng):
            report = bench.engine.assess(take.melody, audio, take.policy)
            found = {at: report.sung[note.sung].onset for at, note in enumerate(report.notes) if note.sung is not None}
            placed = {place for onset, place in truth if abs(found.get(int(place), -1) - onset) <= 0.15}
            shares.append(len(placed) / len(set(truth[:, 1])))
            well_labelled.append(take.name not in _datasets.MISALIGNED)
    yield "Stumbles", percent(shares)
    yield "Stumbles, without the takes whose labels are out of step", percent(np.array(shares)[well_labelled])


def _other_voices(bench: Bench) -> Figures:
    paths = sorted((bench.data / "singreal").glob("*.flac"))
    found = [_measures.as_rows(bench.engine.transcribe(read_audio(path))) for path in paths]
    yield "Other voices, onset F", percent([*map(_measures.onset_f, map(_datasets.read_labels, paths), found)])


def _pitch(bench: Bench) -> Figures:
    errors = []
    for path in _datasets.mir1k(bench.data):
        voice = at_working_rate(Audio(soundfile.read(path, dtype="float32")[0][:, 1], RATE))
        labels = np.loadtxt(path.with_suffix(".pitch.txt"))
        frames = round(0.02 / HOP_S) * (1 + np.flatnonzero(labels))
        errors.append(
            np.abs(bench.engine._tracker.track(voice * working_gain(voice)).midi[frames] - labels[labels > 0])
        )
    yield "Pitch curve, frames within 50 cents", percent(np.concatenate(errors) <= 0.5)


def _wrong_tunes(bench: Bench) -> Figures:
    """Each take against the score of the next take that has other pitches."""
    refused, warned = [], []
    for number, take in enumerate(bench.takes):
        pitches = [note.pitch for note in take.melody.notes]
        others = bench.takes[number:] + bench.takes[:number]
        other = next(other for other in others if [note.pitch for note in other.melody.notes] != pitches)
        report = bench._assess(take, other.melody, replace(other.policy, key="own"))
        refused.append(report.problem is not None)
        warned.append(refused[-1] or any(warning.code == "maybe_wrong_tune" for warning in report.warnings))
    yield "Wrong tunes, refused", percent(refused)
    yield "Wrong tunes, refused or warned of", percent(warned)


GROUPS: dict[str, Callable[[Bench], Figures]] = {
    "transcription": _transcription,
    "verdicts": _verdicts,
    "bad-room": _bad_room,
    "stumbles": _stumbles,
    "other-voices": _other_voices,
    "words": _fairness.words,
    "legato": _fairness.legato,
    "experts": _fairness.experts,
    "neighbour": _fairness.neighbour,
    "pitch": _pitch,
    "planted": _planted_errors.in_solfege,
    "wrong-tunes": _wrong_tunes,
    "teachers": teachers.figures,
    "notation": notation.figures,
    "karaoke": karaoke.figures,
}
