"""Guards the accuracy that docs/accuracy.md reports. Each floor is a little under the figure there."""

from statistics import fmean

import pytest

from tests.assessment.sounds import DATA, needs_data

pytestmark = [needs_data, pytest.mark.xdist_group("accuracy")]

FLOORS = {
    "transcription": {
        "Onset F": 96.1,
        "Offset F": 97.8,
        "Note F": 88.5,
        "Note F, corrected": 93.2,
        "Note F with offset": 87.4,
    },
    "verdicts": {"System F": 82.4, "Pitch verdicts": 91.3, "Pitch verdicts, share decided": 85},
    "bad-room": {"Bad room, onset F": 94.2},
    "stumbles": {"Stumbles": 92.4},
    "other-voices": {"Other voices, onset F": 86},
    "experts": {"Agreement with experts, r": 0.855},
    "pitch": {"Pitch curve, frames within 50 cents": 98},
}
CEILINGS = {"verdicts": {"Expected calibration error": 0.05, "Takes refused": 0}}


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


@pytest.mark.parametrize(("name", "floors"), [("crnn", (92, 95)), ("yolo", (96, 98)), ("hysteresis", (82, 92))])
def test_the_papers_transcribers_have_not_fallen(bench, name, floors):
    """Onset and offset F on a fifth of the takes, with the fast pitch tracker."""
    from assessment.engine import Engine
    from assessment.evaluation._measures import as_rows, offset_f, onset_f

    engine = Engine(transcriber=name, pitch="harmonic", device="cpu")
    pairs = [(take.labels, as_rows(engine.transcribe(take.audio))) for take in bench.takes[::5]]
    for measure, floor in zip((onset_f, offset_f), floors, strict=True):
        assert 100 * fmean(measure(*pair) for pair in pairs) >= floor
