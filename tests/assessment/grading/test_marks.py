"""The arithmetic of both scales, and the ways that no error and no vote may move a mark."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from assessment.grading.classifier import shipped_standard
from assessment.grading.learning_doubts import outlook_of
from assessment.grading.learning_votes import (
    ASPECTS,
    Place,
    after_votes,
    doubts_of,
    draw_spot_checks,
    verdicts_of,
    with_verdict,
)
from assessment.grading.marks import count_pitch, count_rhythm, marks_of
from assessment.policy import Policy, Weights
from assessment.report import Marks, NoteReport, Report, SungNote, Verdict

POINTS, EXAMINER = Policy(scale="points"), Policy(scale="examiner")
on_both_scales = pytest.mark.parametrize("policy", [POINTS, EXAMINER], ids=["points", "examiner"])

UNSUNG = Verdict("incorrect", 0.98, None, 0.02)
UNKNOWN = Verdict("undetermined", 0.5, None, 0.5, counted=False)
MISSED = NoteReport(None, UNSUNG, *[replace(UNSUNG, counted=False)] * 2)
AFTER_A_STOP = NoteReport(None, UNSUNG, UNSUNG, UNSUNG)
UNCLEAR = NoteReport(None, UNKNOWN, UNKNOWN, UNKNOWN)
RUN_TOGETHER = NoteReport(None, UNKNOWN, replace(UNKNOWN, counted=True), UNKNOWN)


def judged(aspect, error, doubt=0.0):
    return getattr(shipped_standard(), aspect).judge(deviation=-error / 2, error=error, doubt=doubt)


def heard(pitch=0.1, onset=0.1, offset=0.1, doubt=0.0):
    """A sung note with these errors, in tolerances."""
    return NoteReport(0, *(judged(*each, doubt) for each in zip(ASPECTS, (pitch, onset, offset), strict=True)))


def report_of(notes, policy):
    """A sung note is an extra one wherever the melody's note was not heard."""
    notes = tuple(note if note.sung is None else replace(note, sung=index) for index, note in enumerate(notes))
    sung = tuple(SungNote(index, index + 0.1, 60) for index in range(len(notes)))
    return Report(marks=marks_of(notes, sung, policy), sung=sung, notes=notes)


def random_takes(policy, count=150):
    """From nearly faultless to nearly all wrong, each with a generator to go on drawing from."""
    rng, unheard = np.random.default_rng(0), (MISSED, AFTER_A_STOP, UNCLEAR, RUN_TOGETHER)
    for _ in range(count):
        size = rng.choice([0.2, 1, 6])
        notes = [heard(*rng.exponential(size, 3).tolist(), rng.exponential(0.5)) for _ in range(rng.integers(2, 10))]
        notes[1:] = [unheard[rng.integers(4)] if rng.random() < 0.3 else note for note in notes[1:]]
        yield report_of(notes, policy), rng


def is_no_higher(marks, than):
    return all(mark <= other for mark, other in zip(astuple(marks)[:3], astuple(than)[:3], strict=True))


@pytest.mark.parametrize(
    ("notes", "marks"),
    [
        ([heard()] * 11 + [heard(4)] * 3, Marks(79, 100, 85)),
        ([heard()] * 11 + [heard(1.4)] + [heard(4)] * 2, Marks(82, 100, 87)),
        ([heard()] * 5 + [heard(2)] * 3, Marks(63, 100, 74)),
        ([heard(), heard(onset=4), heard(offset=4), heard(onset=1.4)], Marks(100, 50, 85)),
        ([heard(), heard(), heard(), MISSED], Marks(75, 100, 83)),
        ([heard(), heard(), heard(), AFTER_A_STOP], Marks(75, 75, 75)),
        ([heard(), heard(), heard(), UNCLEAR], Marks(100, 100, 100)),
        ([heard(), heard(), heard(), RUN_TOGETHER], Marks(100, 88, 96)),
    ],
)
def test_points_are_the_share_of_notes_right_with_halves_rounded_up(notes, marks):
    assert report_of(notes, POINTS).marks == marks


def test_the_examiner_gives_49_for_eleven_right_notes_of_fourteen():
    assert report_of([heard()] * 11 + [heard(4)] * 3, EXAMINER).marks == Marks(49, 100, 64)


def test_marks_with_no_weight_leave_the_overall_mark_to_pitch():
    policy = replace(POINTS, rhythm="ignore", weights=Weights(0, 1, 1))
    assert report_of([heard(), heard(4)], policy).marks == Marks(50, None, 50)


def test_the_count_gives_the_mark():
    for report, _ in random_takes(POINTS):
        for count, mark in [
            (count_pitch(report.notes), report.marks.pitch),
            (count_rhythm(report.notes), report.marks.rhythm),
        ]:
            assert abs(100 * count.points / count.notes - mark) <= 0.5


@pytest.mark.parametrize(("policy", "marks"), [(POINTS, [88, 88, 75, 75]), (EXAMINER, [93, 90, 73, 58])])
def test_notes_52_60_80_and_100_cents_flat_and_voted_wrong_score_in_that_order(policy, marks):
    votes = {Place(note, "pitch"): False for note in (0, 1)}
    reports = [report_of([heard(cents / 50)] * 2 + [heard()] * 6, policy) for cents in (52, 60, 80, 100)]
    assert [after_votes(report, policy, votes).marks.pitch for report in reports] == marks


@on_both_scales
@pytest.mark.parametrize("vote", [None, False, True], ids=["unvoted", "voted wrong", "voted right"])
def test_a_larger_error_never_raises_a_mark(policy, vote):
    for report, rng in random_takes(policy):
        place, doubt = Place(0, ASPECTS[rng.integers(3)]), rng.exponential(0.5)
        marks = []
        for error in sorted([*rng.uniform(0, 3, 5).tolist(), 24.0]):
            first = with_verdict(report.notes[0], place.aspect, judged(place.aspect, error, doubt))
            worse = report_of([first, *report.notes[1:]], policy)
            marks.append(after_votes(worse, policy, {} if vote is None else {place: vote}).marks)
        assert all(map(is_no_higher, marks[1:], marks))


@on_both_scales
def test_after_any_votes_one_against_never_raises_a_mark_and_one_for_never_lowers_it(policy):
    for report, rng in random_takes(policy, 60):
        places, votes = [place for place, _ in verdicts_of(report, policy)], {}
        for place in (places[at] for at in rng.permutation(len(places))):
            against, before, in_favour = (
                after_votes(report, policy, votes | vote).marks for vote in ({place: False}, {}, {place: True})
            )
            assert is_no_higher(against, before) and is_no_higher(before, in_favour)
            votes[place] = bool(rng.integers(2))


@on_both_scales
def test_a_vote_that_agrees_with_a_verdict_that_counts_costs_nothing(policy):
    for report, _ in random_takes(policy):
        decided = [(at, v) for at, v in verdicts_of(report, policy) if v.counted and v.verdict != "undetermined"]
        assert after_votes(report, policy, {at: v.verdict == "correct" for at, v in decided}).marks == report.marks


@on_both_scales
def test_votes_on_doubts_stay_within_the_outlook(policy):
    for report, rng in random_takes(policy):
        outlook, votes = outlook_of(report, policy), {at: bool(rng.integers(2)) for at in doubts_of(report, policy)}
        assert outlook.lowest <= after_votes(report, policy, votes).marks.overall <= outlook.highest


@on_both_scales
def test_a_note_that_was_hard_to_hear_is_one_question_and_counts_once_it_is_answered(policy):
    report = report_of([heard(), UNCLEAR, RUN_TOGETHER, MISSED, heard()], policy)
    assert doubts_of(report, policy) == [Place(1, "pitch"), Place(2, "pitch"), Place(2, "onset")]
    rng = np.random.default_rng(0)
    assert {place.note for _ in range(100) for place in draw_spot_checks(report, policy, rng)} == {0, 4}
    wrong, right = (after_votes(report, policy, {Place(1, "pitch"): vote}) for vote in (False, True))
    assert wrong.marks.pitch < report.marks.pitch < right.marks.pitch
    assert wrong.marks.rhythm == report.marks.rhythm == right.marks.rhythm
    assert doubts_of(wrong, policy) == doubts_of(right, policy) == [Place(2, "pitch"), Place(2, "onset")]


@on_both_scales
@pytest.mark.parametrize("pitch", [0.1, 4], ids=["among right notes", "among wrong notes"])
def test_the_margin_of_a_note_that_was_hard_to_hear_is_how_far_its_vote_moves_the_mark(policy, pitch):
    report = report_of([heard(), heard(), heard(pitch), heard(pitch), UNCLEAR], policy)
    ends = [after_votes(report, policy, {Place(4, "pitch"): vote}).marks.overall for vote in (False, True)]
    moves = np.subtract(ends, report.marks.overall)
    assert outlook_of(report, policy).margin == round(np.sqrt(np.mean(moves**2))) > 0
