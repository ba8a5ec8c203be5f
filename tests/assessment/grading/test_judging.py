"""Verdicts, marks and advice, on notes whose faults are known exactly."""

from dataclasses import replace

import numpy as np
import pytest

from assessment.alignment._follower import Follower
from assessment.grading._advice import advise
from assessment.grading._dynamics import dynamics_mark
from assessment.grading._judging import AlignedTake, judge
from assessment.grading.classifier import shipped_standard
from assessment.grading.marks import marks_of
from assessment.policy import Policy, Weights
from assessment.remarks import sentence
from assessment.report import Marks
from scores.melody import TempoChange
from tests.assessment.sounds import LONG_TUNE, TUNE, as_sung, changed, melody, outcomes

PLACES = np.arange(len(LONG_TUNE.notes))


class Graded:
    def __init__(self, sung, tune=LONG_TUNE, **choices):
        policy = Policy(**choices)
        self.take = AlignedTake(tune, tuple(sung), Follower().align(sung, tune, timed=True), policy)
        self.notes = judge(self.take, shipped_standard())
        self.marks = marks_of(self.notes, sung, policy, dynamics=dynamics_mark(self.take))
        self.advice = advise(self.take, self.notes, self.marks)
        self.codes = [remark.code for remark in self.advice]

    def not_right(self, aspect):
        return {place: letter for place, letter in enumerate(outcomes(self.notes, aspect)) if letter != "c"}


def test_a_right_take_in_the_singers_own_key_gets_full_marks():
    graded = Graded(as_sung(LONG_TUNE, -14.3))
    assert (graded.marks, graded.codes) == (Marks(100, 100, 100), ["well_done"])
    assert graded.take.key.start == pytest.approx(-14.3, abs=0.02)


def test_the_written_key_allows_another_octave_and_nothing_else():
    assert Graded(as_sung(LONG_TUNE, -12), key="written").marks.pitch == 100
    graded = Graded(as_sung(LONG_TUNE, -2), key="written")
    assert graded.marks.pitch == 0
    assert [remark.text[:24] for remark in graded.advice] == ["You started a tone flat."]


@pytest.mark.parametrize("place", [0, 1, 8, 23])
def test_one_wrong_note_is_wrong_by_its_whole_size(place):
    graded = Graded(as_sung(LONG_TUNE, 3.2 - (place == PLACES)))
    assert graded.not_right("pitch") == {place: "i"}
    assert graded.notes[place].pitch.deviation == pytest.approx(-1, abs=0.03)


def test_a_narrow_leap_is_named_by_bar_and_syllable():
    (advice,) = Graded(as_sung(LONG_TUNE, -1.0 * (PLACES == 18))).advice
    assert advice.text.startswith("Bar 5: the leap to la was a semitone flat.")
    assert sentence(advice.code, advice.values, translate=lambda text: text.replace("flat", "bas")).count("bas") == 1


def test_slow_drift_is_followed_and_reported_once():
    graded = Graded(as_sung(LONG_TUNE, -0.06 * PLACES))
    assert (graded.marks.pitch, graded.codes) == (100, ["sinking"])
    assert graded.take.key.drift == pytest.approx(-1.38, abs=0.25)


def test_a_lasting_slip_is_charged_to_its_first_three_notes():
    graded = Graded(as_sung(LONG_TUNE, -1.0 * (PLACES >= 8)))
    assert (graded.not_right("pitch"), graded.codes) == (dict.fromkeys((8, 9, 10), "i"), ["slipped"])


@pytest.mark.parametrize("run", [1, 2, 3, 4, 5, 7])
@pytest.mark.parametrize("where", [0, 0.5, 1], ids=["start", "middle", "end"])
def test_a_run_of_notes_a_tone_sharp_costs_the_same_wherever_it_lies(run, where):
    first = round(where * (len(PLACES) - run))
    graded = Graded(as_sung(LONG_TUNE, 2.0 * np.isin(PLACES, range(first, first + run))))
    assert graded.not_right("pitch") == dict.fromkeys(range(first, first + min(run, 3)), "i")
    assert all("a tone sharp" in remark.text for remark in graded.advice)


@pytest.mark.parametrize(("size", "advice"), [(0.6, "Make the steps bigger."), (1.4, "Make the steps smaller.")])
@pytest.mark.parametrize("tune", [TUNE, LONG_TUNE])
def test_a_child_whose_every_step_is_the_wrong_size_is_told_so_and_began_right(tune, size, advice):
    rises = np.array([note.pitch - tune.notes[0].pitch for note in tune.notes])
    wobble = np.random.default_rng(0).normal(0, 0.15, len(rises))
    graded = Graded(as_sung(tune, (size - 1) * rises + wobble), tune)
    assert graded.notes[0].pitch.verdict == "correct"
    assert [remark.text.split(". ")[-1] for remark in graded.advice] == [advice]


def test_a_leap_that_went_the_wrong_way_is_not_called_narrow():
    assert Graded(as_sung(LONG_TUNE, -7.0 * (PLACES == 18))).codes == ["note_out"]


@pytest.mark.parametrize(("octave", "outcome"), [(-12, "i"), (12, "u")], ids=["leap shirked", "leap added"])
def test_a_change_of_octave_is_charged_once_and_coming_back_is_free(octave, outcome):
    graded = Graded(as_sung(LONG_TUNE, octave * np.isin(PLACES, range(8, 11))))
    assert graded.not_right("pitch") == {8: outcome}


@pytest.mark.parametrize(("tempo_bpm", "code"), [(33, "very_slow"), (67, "well_done"), (180, "very_fast")])
def test_a_tempo_far_from_the_set_one_is_remarked_on_and_costs_nothing(tempo_bpm, code):
    graded = Graded(as_sung(replace(LONG_TUNE, tempo_bpm=tempo_bpm)))
    assert (graded.marks.overall, graded.codes) == (100, [code])


@pytest.mark.parametrize("time_kept", [True, False])
def test_a_missed_note_is_one_fault_whether_or_not_it_kept_its_time(time_kept):
    sung = as_sung(LONG_TUNE, delays=-0.6 * (PLACES > 9) * (not time_kept))
    marks = Graded(sung[:9] + sung[10:], scale="points").marks
    assert (marks.pitch, marks.rhythm) == (96, 100)


def test_a_fleeting_note_inside_unbroken_singing_is_not_sure_and_a_long_one_is_missed():
    for beats, outcome in ((0.125, "u"), (1, "i")):
        tune = melody([60, 62, 64, 65, 67, 69, 67, 64], [1, 1, 2 - beats, beats, 1, 1, 1, 1])
        sung = as_sung(melody([60, 62, 64, 67, 69, 67, 64], [1, 1, 2, 1, 1, 1, 1]), held=1)
        assert Graded(sung, tune).not_right("pitch") == {3: outcome}


def test_singing_on_one_pitch_fails():
    assert Graded([replace(note, pitch=62) for note in as_sung(LONG_TUNE)]).marks.pitch < 15


def test_strictness_moves_the_boundary():
    sung = as_sung(LONG_TUNE, 0.5 * (PLACES == 5))
    found = [Graded(sung, strictness=level).notes[5].pitch.verdict for level in ("lenient", "normal", "strict")]
    assert found == ["correct", "undetermined", "incorrect"]


def test_a_hesitation_costs_one_note_in_free_rhythm_and_all_that_follow_against_the_click():
    sung = as_sung(LONG_TUNE, delays=0.4 * (PLACES >= 12))
    assert Graded(sung).not_right("onset") == {12: "i"}
    assert Graded(sung, rhythm="metronome").not_right("onset") == dict.fromkeys(range(12, 24), "i")
    ignored = Graded(sung, rhythm="ignore")
    assert (ignored.marks, outcomes(ignored.notes, "onset")) == (Marks(100, None, 100), "u" * 24)


def test_one_late_note_does_not_make_the_next_one_early():
    assert Graded(as_sung(LONG_TUNE, delays=0.27 * (PLACES == 12), held=0.5)).not_right("onset") == {12: "i"}


def test_free_rhythm_follows_another_tempo_but_the_metronome_does_not():
    slow = as_sung(replace(LONG_TUNE, tempo_bpm=70))
    assert (Graded(slow).marks.rhythm, round(Graded(slow).take.timing.tempo_bpm)) == (100, 70)
    assert Graded(slow, rhythm="metronome").marks.rhythm < 15
    assert Graded(slow, rhythm="metronome", tempo_bpm=70).marks.rhythm == 100


def test_latency_is_estimated_but_a_beat_late_is_not_latency():
    sung = as_sung(LONG_TUNE, delays=0.3)
    graded = Graded(sung, rhythm="metronome", beat_zero_s=1)
    assert (graded.marks.rhythm, graded.take.timing.latency_s) == (100, pytest.approx(0.3))
    assert Graded(sung, rhythm="metronome", beat_zero_s=0.1).marks.rhythm == 0
    assert Graded(sung, rhythm="metronome", beat_zero_s=1, latency_s=0).marks.rhythm < 30


def test_a_written_change_of_tempo_and_a_fermata_are_no_faults():
    tune = replace(changed(LONG_TUNE, 7, fermata=True), tempo_changes=(TempoChange(16, 60),))
    assert Graded(as_sung(tune, delays=0.9 * (PLACES > 7)), tune).marks.rhythm == 100


def test_rushing_is_advised_against():
    assert Graded(as_sung(LONG_TUNE, delays=-0.004 * PLACES**2, held=0.6)).codes == ["rushing"]


def test_a_dotted_rhythm_evened_out_is_named():
    evened = changed(changed(TUNE, 4, beats=1), 5, beat=5, beats=1)
    graded = Graded(as_sung(evened), TUNE)
    assert (graded.not_right("onset"), graded.codes) == ({5: "i"}, ["dotted_evened"])


def test_breathing_is_no_wrong_ending_but_a_clipped_long_note_is():
    assert Graded(as_sung(TUNE, held=0.56), TUNE).not_right("offset") == {}
    sung = as_sung(changed(TUNE, 10, beats=0.5))
    assert (Graded(sung, TUNE).not_right("offset"), Graded(sung, TUNE).codes) == ({10: "i"}, ["cut_short"])
    assert Graded(sung, changed(TUNE, 10, staccato=True)).not_right("offset") == {}


def test_singing_through_a_rest_is_a_wrong_ending():
    tune = melody([60, 62, 64, None, 67, 65, 64])
    graded = Graded(as_sung(changed(tune, 2, beats=2), held=0.95), tune)
    assert (graded.not_right("offset"), graded.codes) == ({2: "i"}, ["held_over"])


def test_an_early_stop_misses_the_rest_and_there_are_never_more_than_three_remarks():
    graded = Graded(as_sung(LONG_TUNE, 2.0 * np.isin(PLACES, (3, 8, 11)), 0.5 * (PLACES > 5))[:16])
    assert [note.sung for note in graded.notes[16:]] == [None] * 8
    assert len(graded.codes) == 3
    assert "stopped_early" in graded.codes


@pytest.mark.parametrize(("louder_db", "low", "high"), [(8, 95, 100), (0, 40, 60), (-8, 0, 5)])
def test_dynamics_have_their_own_mark_outside_the_overall_one(louder_db, low, high):
    tune = replace(LONG_TUNE, notes=tuple(replace(n, dynamic=6 if n.beat >= 12 else 3) for n in LONG_TUNE.notes))
    sung = [replace(note, level_db=-30 + louder_db * (place >= 12)) for place, note in enumerate(as_sung(tune))]
    marks = Graded(sung, tune).marks
    assert low <= marks.dynamics <= high
    assert marks.overall == 100
    assert Graded(sung, tune, weights=Weights(0, 0, 1)).marks.overall == marks.dynamics


@pytest.mark.parametrize("choices", [{"key": "mine"}, {"rhythm": ""}, {"tempo_bpm": 0}, {"tempo_bpm": float("nan")}])
def test_an_impossible_policy_is_refused(choices):
    with pytest.raises(ValueError, match="must be"):
        Policy(**choices)
