"""Guards the agreement with people that docs/karaoke.md reports. Each floor is a little under the figure there."""

import numpy as np
import pytest

from assessment.evaluation.karaoke_agreement import _examiners, _judges, _weighed_by_the_others
from assessment.karaoke.rating import Marks
from tests.assessment.sounds import DATA, needs_data

JUDGES = {"overall": 0.815, "pitch": 0.89, "rhythm": 0.89, "volume": 0.57}


@needs_data
def test_agreement_with_judges_has_not_fallen(karaoke):
    figures = dict(_judges(karaoke, DATA))
    found = {name: figures[f"Karaoke and judges, {name}, r"] for name in JUDGES}
    assert {name: r for name, r in found.items() if not r >= JUDGES[name]} == {}


@needs_data
def test_agreement_with_examiners_has_not_fallen(karaoke):
    assert dict(_examiners(karaoke, DATA))["Karaoke and examiners, overall, r"] >= 0.795


def test_a_singers_own_grade_never_reaches_the_weights_that_mark_them():
    ratings = np.random.default_rng(0).integers(0, 101, (6, 3))
    singers = [[Marks(*row, overall=0)] for row in ratings.tolist()]
    grades = ratings[:, 0].astype(float)
    before, after = (_weighed_by_the_others(singers, given) for given in (grades, np.r_[0, grades[1:]]))
    assert before == pytest.approx(grades, abs=1)
    assert after[0] == before[0]
    assert (after[1:] != before[1:]).any()
