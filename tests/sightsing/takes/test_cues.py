import pytest

from scores.reading import read_score
from scores.voices import VOICES
from sightsing.takes.cues import cues_for
from sightsing.takes.openings import openings_for


def melody_of(metre, notes, key="C"):
    abc = f"X:1\nM:{metre}\nL:1/4\nQ:1/4=60\nK:{key}\n{notes}|]\n"
    return read_score(abc.encode(), name="tune.abc").melody


def cues(metre, notes, tempo_bpm=None):
    return cues_for(melody_of(metre, notes), tempo_bpm)


@pytest.mark.parametrize(
    ("metre", "notes", "counts", "wait_s"),
    [
        ("4/4", "CDEF|G4|C4", [1, 2, 3, 4], 1),
        ("4/4", "G|cBAG|c4|c3", [1, 2, 3], 1),
        ("4/4", "z3G|cBAG|c4", [1, 2, 3, 4, 1, 2, 3], 1),
        ("4/4", "G/|cBAG|c4|c4", [1, 2, 3, 4], 0.5),
        ("3/4", "G|cBA|G3|c2", [1, 2, 3, 1, 2], 1),
        ("2/4", "CD|EF|G2", [1, 2, 1, 2], 1),
        ("6/8", "C3/2D3/2|E3|C3", [1, 2, 1, 2], 1.5),
    ],
)
def test_the_count_in_leads_to_the_first_note_on_its_own_beat(metre, notes, counts, wait_s):
    found = cues(metre, notes)
    assert [click.count for click in found.clicks] == counts
    assert found.notes[0].start_s - found.clicks[-1].at_s == pytest.approx(wait_s)


def test_each_note_has_its_pitch_for_every_pass_through_a_repeat():
    assert [note.pitch for note in cues("2/4", "|:CE:|G2").notes] == [60, 64, 60, 64, 67]


def test_a_chosen_tempo_moves_clicks_and_notes_alike():
    found = cues("4/4", "CDEF|G4|C4", tempo_bpm=120)
    times = [click.at_s for click in found.clicks] + [note.start_s for note in found.notes[:4]]
    assert times == pytest.approx([times[0] + 0.5 * beat for beat in range(8)])
    assert found.beat_zero_s == found.notes[0].start_s


@pytest.mark.parametrize(
    ("metre", "notes", "counts"),
    [
        ("4/4", "G|cBAG|c3", [4, 1, 2, 3, 4, 1, 2, 3]),
        ("4/4", "G/|cBAG|c2z2", [1, 2, 3, 4, 1, 2]),
        ("3/4", "G|:cBA|G2:|A|G3", [3, 1, 2, 3, 1, 2, 1, 2, 3, 1, 2, 3, 1, 2, 3]),
        ("3/4", "CDE|[M:2/4]FG|[M:3/4]C3", [1, 2, 3, 1, 2, 1, 2, 3]),
    ],
)
def test_the_metronome_goes_on_from_the_count_in_without_a_stumble(metre, notes, counts):
    found = cues_for(melody_of(metre, notes), metronome=True)
    assert [click.count for click in found.metronome] == counts
    times = [click.at_s for click in (*found.clicks, *found.metronome)]
    assert times == pytest.approx([times[0] + beat for beat in range(len(times))])


@pytest.mark.parametrize(
    ("key", "notes", "chords"),
    [
        ("D", "FEDA", [{2, 6, 9}, {7, 11, 2}, {9, 1, 4}, {2, 6, 9}]),
        ("Am", "^GABc", [{9, 0, 4}, {2, 5, 9}, {4, 8, 11}, {9, 0, 4}]),
    ],
)
def test_a_cadence_is_in_the_tunes_key_and_ends_on_its_first_note(key, notes, chords):
    melody = melody_of("4/4", notes, key)
    openings = openings_for(melody, None)
    assert [{pitch % 12 for pitch in chord} for chord in openings["cadence"][:-1]] == chords
    assert openings["chord"] == [openings["cadence"][0], [melody.notes[0].pitch]]


def test_the_first_note_is_given_in_the_singers_own_octave():
    firsts = [openings_for(melody_of("4/4", "GABc"), VOICES[name])["pitch"] for name in ("soprano", "bass")]
    assert firsts == [[[67]], [[55]]]
