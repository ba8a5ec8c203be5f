from dataclasses import replace

import numpy as np
import pytest

from assessment.grading.classifier import Classifier, Gamma, Standard
from assessment.grading.learning import Sample, beliefs, boundary, compare, refit, standing_in_for
from assessment.grading.learning_doubts import CONFIDENT_POINTS, outlook_of
from assessment.grading.learning_votes import Place, after_votes, doubts_of, draw_spot_checks, verdicts_of
from assessment.grading.marks import marks_of
from assessment.policy import Policy
from assessment.remarks import remark
from assessment.report import NoteReport, Report, SungNote

CLASSIFIER = Classifier(Gamma(1.3, 0.35), Gamma(3.5, 0.7), prior=0.6, sharpness=2.0)
START = Standard(CLASSIFIER, CLASSIFIER, CLASSIFIER)
POLICY = Policy(scale="points")


def report_of(errors):
    """Three errors a note."""
    verdicts = [[CLASSIFIER.judge(deviation=error, error=error, doubt=0) for error in row] for row in errors]
    notes = tuple(NoteReport(index, *three) for index, three in enumerate(verdicts))
    sung = tuple(SungNote(index, index + 1, 60) for index in range(len(notes)))
    return Report(marks=marks_of(notes, sung, POLICY), sung=sung, notes=notes)


def takes(rng, count):
    return [report_of(np.abs(rng.normal(0, 1, (20, 3))).tolist()) for _ in range(count)]


def votes(reports, line, ask):
    return [
        Sample(number, place.aspect, verdict.error, 0, verdict.error < line, asked[place])
        for number, (report, asked) in enumerate(zip(reports, map(ask, reports), strict=True))
        for place, verdict in verdicts_of(report, POLICY)
        if place in asked
    ]


def everything(report):
    return {place: 1.0 for place, _ in verdicts_of(report, POLICY)}


def as_the_queue_does(rng):
    return lambda report: dict.fromkeys(doubts_of(report, POLICY), 1.0) | draw_spot_checks(report, POLICY, rng)


def disagreement(standard, samples):
    return np.mean((beliefs(standard, samples) > 0.5) != [sample.right for sample in samples])


@pytest.mark.parametrize("line", [0.6, 1.7], ids=["strict", "lenient"])
def test_200_votes_from_the_queue_halve_the_disagreement_on_other_takes(line):
    rng = np.random.default_rng(0)
    fitted = refit(START, votes(takes(rng, 30), line, as_the_queue_does(rng))[:200])
    unseen = votes(takes(rng, 20), line, everything)
    assert disagreement(fitted, unseen) < disagreement(START, unseen) / 2


def test_agreement_from_a_biased_queue_estimates_that_on_all_notes():
    rng = np.random.default_rng(0)
    reports = takes(rng, 150)
    asked = votes(reports, 0.7, as_the_queue_does(rng))
    truth = 1 - disagreement(START, votes(reports, 0.7, everything))
    assert 1 - disagreement(START, asked) < truth - 0.15
    assert compare(START, START, asked).current[0].agreement == pytest.approx(truth, abs=0.04)


def test_the_proposal_is_scored_only_on_takes_that_it_did_not_learn_from():
    errors = np.linspace(0.8, 1.5, 30)
    opposed = [Sample(right, "pitch", error, 0, right) for right in (True, False) for error in errors]
    comparison = compare(START, START, opposed)
    assert (comparison.proposed[0].agreement, comparison.current[0].agreement) == (0, 0.5)
    assert comparison.gain[1] < 0
    with pytest.raises(ValueError, match="two takes"):
        compare(START, START, opposed[:30])


def test_an_aspect_with_no_votes_is_left_alone_and_one_slip_moves_little():
    steady = [Sample(0, "pitch", error, 0, error < 0.8) for error in np.linspace(0.4, 1.4, 30)]
    fitted, slipped = refit(START, steady), refit(START, [*steady, Sample(0, "pitch", 9.0, 0, True)])
    assert (fitted.onset, fitted.offset) == (CLASSIFIER, CLASSIFIER)
    assert boundary(fitted.pitch) == pytest.approx(0.8, abs=0.06) == boundary(slipped.pitch)


def test_teachers_who_disagree_leave_the_notes_between_them_undetermined():
    both = [Sample(0, "pitch", error, 0, error < line) for line in (0.6, 1.4) for error in np.linspace(0.2, 2, 50)]
    judge = refit(START, both).pitch.judge
    assert [judge(deviation=0, error=error, doubt=0).verdict for error in (0.3, 0.75, 1.1, 2)] == [
        "correct",
        "undetermined",
        "undetermined",
        "incorrect",
    ]


def test_spot_checks_are_drawn_as_often_as_they_say():
    report, rng = report_of([[0.1, 0.6, 1.1], [2.0, 0.3, 4.0]]), np.random.default_rng(0)
    draws = [draw_spot_checks(report, POLICY, rng) for _ in range(3000)]
    chances = {place: chance for drawn in draws for place, chance in drawn.items()}
    assert set(chances) == set(everything(report)) - set(doubts_of(report, POLICY))
    for place, chance in chances.items():
        assert np.mean([place in drawn for drawn in draws]) == pytest.approx(chance, abs=0.02)


def test_votes_on_doubts_stay_within_the_reach_and_agreeing_costs_nothing():
    rng = np.random.default_rng(0)
    for report in takes(rng, 20):
        outlook = outlook_of(report, POLICY)
        chosen = {place: bool(rng.integers(2)) for place in doubts_of(report, POLICY)}
        assert outlook.lowest <= after_votes(report, POLICY, chosen).marks.overall <= outlook.highest
        agreed = {place: v.verdict == "correct" for place, v in verdicts_of(report, POLICY) if place not in chosen}
        assert after_votes(report, POLICY, agreed).marks == report.marks


def test_advice_that_a_vote_belies_is_dropped():
    advice = tuple(remark("came_late", notes=(note,), bar=1, syllable="do") for note in (0, 1))
    report = replace(report_of([[0.1, 4, 0.1]] * 2), advice=advice)
    assert after_votes(report, POLICY, {Place(0, "onset"): True}).advice == advice[1:]


def test_the_margin_is_how_far_votes_move_a_mark_and_the_pressing_doubts_bring_it_down():
    rng, asked, doubtful = np.random.default_rng(0), 0, 0
    for report in takes(rng, 8):
        outlook, doubts = outlook_of(report, POLICY), doubts_of(report, POLICY)
        verdicts = dict(verdicts_of(report, POLICY))
        drawn = [{place: rng.random() < verdicts[place].p_correct for place in doubts} for _ in range(60)]
        moves = [after_votes(report, POLICY, votes).marks.overall - report.marks.overall for votes in drawn]
        # The margin is rounded, and so are the marks on both sides of a move.
        assert outlook.margin == pytest.approx(np.sqrt(np.mean(np.square(moves))), rel=0.25, abs=1.5)
        settled = after_votes(report, POLICY, {place: drawn[0][place] for place in outlook.pressing})
        assert outlook_of(settled, POLICY).margin <= CONFIDENT_POINTS + 1
        asked, doubtful = asked + len(outlook.pressing), doubtful + len(doubts)
    assert 0 < asked < doubtful / 2


def test_votes_on_some_of_a_takes_doubts_stand_for_the_rest():
    votes = [Sample("a", "pitch", 1.0, 0.0, True, chance) for chance in (1.0, 1.0, 0.1)]
    assert [vote.chance for vote in standing_in_for(votes, {"a": 6})] == [0.25, 0.25, 0.1]
