"""Whether the score hides an error: what becomes of notes that were judged right, once an error is put into them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from assessment.evaluation import _planting
from assessment.evaluation._bench import Bench, Figures, percent
from assessment.evaluation._datasets import LabelledTake
from assessment.report import Report

_Judged = Sequence[tuple[LabelledTake, Report]]

_A_TAKE = 3
# The takes are gone through until about so many errors are planted. A change of score is quick, and so gets more.
_IN_THE_SCORE, _IN_THE_SOUND = 600, 80
_EDGE_NOTES = 2  # So many right notes at either end are left alone.


def in_solfege(bench: Bench) -> Figures:
    """Wrong notes, late onsets and short notes in SSVD's takes, judged in the singer's own key."""
    judged = list(zip(bench.takes, bench.own_key_reports, strict=True))
    for name, aspect in (("wrong notes", "pitch"), ("late onsets", "onset"), ("short notes", "offset")):
        rng, planted, untouched = np.random.default_rng(0), [], []
        for take, plain, places in _places(judged, aspect, _IN_THE_SCORE if aspect == "pitch" else _IN_THE_SOUND, rng):
            report = _with_errors(bench, take, plain, aspect, places, rng)
            planted += _verdicts(report, aspect, places)
            untouched += _verdicts(report, aspect, [at for at in _right(plain, aspect) if at not in places])
        yield from _outcomes(f"Planted {name}", planted)
        yield f"Planted {name}, other notes turned wrong", percent(np.equal(untouched, "incorrect"))


def note_for_note(bench: Bench, judged: _Judged) -> Figures:
    """Semitone errors and notes cut out of the sound, in takes that have a label for each written note."""
    rng, moved, cut = np.random.default_rng(0), [], []
    for take, _, places in _places(judged, "pitch", _IN_THE_SCORE, rng):
        melody = _planting.with_wrong_notes(take.melody, places, rng, most=1)
        moved += _verdicts(bench._assess(take, melody, take.policy), "pitch", places)
    for take, _, places in _places(judged, "pitch", _IN_THE_SOUND, rng):
        audio = _planting.without_notes(take, places)
        cut += _verdicts(bench.engine.assess(take.melody, audio, take.policy), "pitch", places)
    yield from _outcomes("planted semitone errors", moved)
    yield from _outcomes("planted notes cut out", cut)


def _places(
    judged: _Judged, aspect: str, count: int, rng: np.random.Generator
) -> Iterator[tuple[LabelledTake, Report, list[int]]]:
    """Takes, each with its plain report and a few well-spaced notes that are right in it."""
    for take, plain in list(judged) * -(-count // (_A_TAKE * len(judged))):
        notes, fit = take.melody.notes, _right(plain, aspect)[_EDGE_NOTES:-_EDGE_NOTES]
        if aspect == "offset":
            fit = [at for at in fit if notes[at].beats >= 1 and not notes[at].staccato]
        if len(fit) >= _A_TAKE:
            yield take, plain, _planting.well_spaced(fit, _A_TAKE, rng)


def _with_errors(
    bench: Bench, take: LabelledTake, plain: Report, aspect: str, places: Sequence[int], rng: np.random.Generator
) -> Report:
    policy = replace(take.policy, key="own")
    if aspect == "pitch":
        return bench._assess(take, _planting.with_wrong_notes(take.melody, places, rng), policy)
    if aspect == "onset":
        audio = _planting.with_hesitations(take, places, 0.5 * 60 / (plain.tempo_bpm or take.melody.tempo_bpm))
    else:
        audio = _planting.with_cut_notes(take, places, 0.25)
    return bench.engine.assess(take.melody, audio, policy)


def _right(report: Report, aspect: str) -> list[int]:
    return [at for at, note in enumerate(report.notes) if getattr(note, aspect).verdict == "correct"]


def _verdicts(report: Report, aspect: str, places: Sequence[int]) -> list[str]:
    return [getattr(report.notes[place], aspect).verdict if report.notes else "refused" for place in places]


def _outcomes(name: str, verdicts: Sequence[str]) -> Figures:
    yield f"{name}, marked wrong", percent(np.equal(verdicts, "incorrect"))
    yield f"{name}, marked right", percent(np.equal(verdicts, "correct"))
