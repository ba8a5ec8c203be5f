"""Guards the accuracy that docs/accuracy.md reports. Each floor is a little under the figure there."""

from statistics import fmean

import pytest

from tests.assessment.sounds import DATA, needs_data

pytestmark = [needs_data, pytest.mark.xdist_group("accuracy")]

FLOORS = {
    "transcription": {
        "Onset F": 96.7,
        "Offset F": 97.8,
        "Note F": 89.3,
        "Note F, corrected": 93.7,
        "Note F with offset": 87.8,
    },
    "verdicts": {"System F": 83.3, "Pitch verdicts": 91.5, "Pitch verdicts, share decided": 85},
    "bad-room": {"Bad room, onset F": 95.2},
    "stumbles": {"Stumbles": 93},
    "other-voices": {"Other voices, onset F": 86.5},
    "words": {
        "PJS, takes marked": 100,
        "PJS, notes heard": 98,
        "PJS, in-tune notes spared": 95.2,
        "PJS, median mark of good takes": 90,
        "PJS, planted semitone errors, marked wrong": 96,
        "PJS, planted notes cut out, marked wrong": 85,
    },
    "legato": {
        "VocalSet, takes marked": 100,
        "VocalSet, notes heard": 99.5,
        "VocalSet, lowest mark of a good take": 88,
        "VocalSet, planted semitone errors, marked wrong": 99,
        "VocalSet, planted notes cut out, marked wrong": 98,
    },
    "experts": {
        "Agreement with experts, r": 0.86,
        "Agreement with experts, r with each melody left out": 0.855,
        "Top-rated takes at 70 or more": 91,
        "Failed takes under 50": 94,
    },
    "neighbour": {"A neighbour, marks within 5 points": 82, "A neighbour, within 10 points or warned of": 97},
    "pitch": {"Pitch curve, frames within 50 cents": 98},
    "planted": {
        "Planted wrong notes, marked wrong": 98.5,
        "Planted late onsets, marked wrong": 85,
        "Planted short notes, marked wrong": 81,
    },
    "wrong-tunes": {"Wrong tunes, refused": 80, "Wrong tunes, refused or warned of": 95},
}
CEILINGS = {
    "verdicts": {"Expected calibration error": 0.05, "Takes refused": 0},
    "words": {"PJS, planted semitone errors, marked right": 1, "PJS, planted notes cut out, marked right": 7},
    "neighbour": {"No neighbour, but warned of one": 0},
    "planted": {"Planted wrong notes, marked right": 1, "Planted wrong notes, other notes turned wrong": 1.2},
}


@pytest.fixture(scope="module")
def bench(engine):
    from assessment.evaluation.accuracy import Bench

    return Bench(engine, DATA)


@pytest.mark.parametrize("group", FLOORS)
def test_accuracy_on_real_singing_has_not_fallen(bench, group):
    from assessment.evaluation.accuracy import GROUPS

    figures = dict(GROUPS[group](bench))
    assert {name: figures[name] for name, floor in FLOORS[group].items() if figures[name] < floor} == {}
    assert {name: figures[name] for name, most in CEILINGS.get(group, {}).items() if figures[name] > most} == {}


def test_a_take_leaves_the_teacher_few_doubts(bench):
    from assessment.evaluation.accuracy import GROUPS

    figures = GROUPS["teachers"](bench)  # Lazy: the slow simulated teachers come later.
    assert next(value for name, value in figures if name == "Review queue, doubts a take") <= 5


@pytest.mark.parametrize(("name", "floors"), [("crnn", (92, 95)), ("yolo", (96, 98)), ("hysteresis", (82, 92))])
def test_the_papers_transcribers_have_not_fallen(bench, name, floors):
    """Onset and offset F on a fifth of the takes, with the fast pitch tracker."""
    from assessment.engine import Engine
    from assessment.evaluation._measures import as_rows, offset_f, onset_f

    engine = Engine(transcriber=name, pitch="harmonic", device="cpu")
    pairs = [(take.labels, as_rows(engine.transcribe(take.audio))) for take in bench.takes[::5]]
    for measure, floor in zip((onset_f, offset_f), floors, strict=True):
        assert 100 * fmean(measure(*pair) for pair in pairs) >= floor
