import numpy as np
import pytest
from scipy import special

from assessment.pitch import PitchCurve
from assessment.transcription._note_decoding import EDGE_FRAMES, decode

FRAMES = np.arange(200)


def decoded(onsets):
    """One stretch of singing from 0.5 s to 1.5 s, with a bump of the given height at each frame of `onsets`."""
    onset, offset = (
        sum(height * np.exp(-0.5 * ((FRAMES - at) / EDGE_FRAMES) ** 2) for at, height in bumps.items())
        for bumps in (onsets, {150: 1})
    )
    edges = np.column_stack([onset, offset, (FRAMES >= 50) & (FRAMES < 150)])
    return decode(special.logit(edges.clip(1e-5, 1 - 1e-5)), PitchCurve(np.full(200, 60.0), edges[:, 2]))


def starts(spans):
    return [span.onset_s for span in spans]


def test_a_plain_onset_leaves_no_spare():
    heard = decoded({50: 1})
    assert starts(heard.spans) == [0.5]
    assert heard.spare == ()


def test_a_very_faint_onset_is_kept_as_a_spare():
    heard = decoded({50: 1, 100: 0.005})
    assert starts(heard.spans) == [0.5]
    assert starts(heard.spare) == [1.0]


def test_a_faint_onset_on_the_flank_of_a_plain_one_is_kept_as_a_spare():
    heard = decoded({50: 1, 61: 0.2})
    assert starts(heard.spans) == [0.5]
    assert starts(heard.spare) == pytest.approx([0.61], abs=0.021)
    assert heard.spare[0].confidence == pytest.approx(0.2, abs=0.05)
