"""The follower on made pitch curves, where the transcriber's onsets are right, doubtful or absent."""

import numpy as np
import pytest

from assessment.alignment._follower import Follower
from assessment.alignment._pieces import cut_into_pieces
from assessment.pitch import PitchCurve
from assessment.transcription import Segmentation, Span
from assessment.transcription._measuring import Sound
from tests.assessment.sounds import melody

TUNE = melody([60, 64, 65, 67], tempo_bpm=60)


def follow(each_second, spans, spare=(), *, tune=TUNE, levels_db=0, vibrato=0):
    """The onset, offset and pitch of each sung note, and the matches."""
    midi = np.repeat(np.array(each_second, float), 100)
    midi += vibrato * np.sin(2 * np.pi * 5.8 * np.arange(len(midi)) / 100)
    power = np.repeat(10 ** (np.broadcast_to(levels_db, len(each_second)) / 10), 100)
    sound = Sound(PitchCurve(midi, np.ones(len(midi))), power)
    segmentation = Segmentation(tuple(Span(*span) for span in spans), tuple(Span(*span) for span in spare))
    found, matches = Follower().follow(cut_into_pieces(segmentation, sound), tune, timed=True)
    return np.array([(note.onset, note.offset, note.pitch) for note in map(sound.note, found)]), matches


def test_fragments_of_one_note_are_joined():
    sung, matches = follow([60, 64, 65, 67], [(0, 1), (1, 1.6), (1.6, 2, 0.7), (2, 3), (3, 4)])
    assert (sung[1].tolist(), matches) == ([1, 2, 64], (0, 1, 2, 3))


def test_a_doubtful_onset_is_used_where_the_score_has_a_note_but_keeps_its_sung_pitch_and_time():
    sung, matches = follow([60, 64, 64, 67], [(0, 1), (1, 3), (3, 4)], spare=[(0.5, 1, 0.2), (2.1, 3, 0.3)])
    assert (sung.tolist(), matches) == ([[0, 1, 60], [1, 2.1, 64], [2.1, 3, 64], [3, 4, 67]], (0, 1, 2, 3))


@pytest.mark.parametrize("vibrato", [0, 0.8])
def test_notes_that_the_transcriber_ran_together_are_found_in_the_pitch_curve(vibrato):
    sung, matches = follow([60, 64, 65, 67], [(0, 4)], vibrato=vibrato)
    assert matches == (0, 1, 2, 3)
    assert sung == pytest.approx(np.array([(0, 1, 60), (1, 2, 64), (2, 3, 65), (3, 4, 67)]), abs=0.08)


def test_a_note_that_the_transcriber_passed_over_is_found():
    sung, matches = follow([60, 64, 65, 67], [(0, 1), (1, 2), (3, 4)])
    assert (sung[2].tolist(), matches) == ([2, 3, 65], (0, 1, 2, 3))


def test_a_voice_far_below_the_singers_is_no_extra_note_but_their_own_is():
    tune = melody([60, 64, None, 65, 67], tempo_bpm=60)
    for level_db, matches in ((-14, (0, 1, 2, 3)), (0, (0, 1, 3, 4))):
        spans = [(second, second + 1) for second in range(5)]
        assert follow([60, 64, 70, 65, 67], spans, tune=tune, levels_db=[0, 0, level_db, 0, 0])[1] == matches
