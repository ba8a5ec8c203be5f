import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from assessment.policy import Policy
from sightsing.practice.models import Profile
from sightsing.takes import room
from sightsing.takes.aids import Aids
from sightsing.takes.models import Take
from tests.sightsing.tunes import as_chunks, as_file, sung

TEST = room.Terms(
    begin_url="/begin/",
    policy=Policy(key="written", rhythm="metronome", tempo_bpm=60),
    fixed_aids={"trace": False, "syllables": ""},
    uploads=False,
    unmarked_practice=False,
)
WISHES = {
    "sample_rate": 16000, "latency": 0.2, "tempo": 120, "key": "own", "rhythm": "ignore",
    "opening": "cadence", "metronome": "false", "cursor": "false", "trace": "true", "syllables": "letters",
}  # fmt: skip


@pytest.fixture
def ask(rf, student):
    def ask(method, data=None):
        request = getattr(rf, method)("/", data)
        request.user = student
        return request

    return ask


def test_in_free_practice_the_singers_wishes_are_granted(ask, version):
    take = room.begin_take(ask("post", WISHES), version, room.Terms(begin_url="/begin/"))
    assert take.policy == Policy(rhythm="ignore", tempo_bpm=120, beat_zero_s=2.3, latency_s=0.2, scale="points")
    assert take.sung_with.aids == Aids(opening="cadence", cursor=False, syllables="letters")
    assert json.loads(room.begun(take).content)["cues"]["metronome"] == []


def test_terms_overrule_whatever_the_page_sends(ask, version):
    take = room.begin_take(ask("post", WISHES), version, TEST)
    assert take.policy == Policy(key="written", rhythm="metronome", tempo_bpm=60, beat_zero_s=4.3, latency_s=0.2)
    assert take.sung_with.aids == Aids(opening="cadence", metronome=True, cursor=False, trace=False)
    assert not take.sung_with.may_practise
    assert len(json.loads(room.begun(take).content)["cues"]["metronome"]) == 8


def test_a_take_is_undone_with_its_callers_transaction(ask, version):
    with pytest.raises(room.Refusal), transaction.atomic():
        room.begin_take(ask("post", WISHES), version, TEST)
        raise room.Refusal("No tries are left.")
    assert not Take.objects.exists()


def test_a_bad_wish_is_refused_by_name(ask, version):
    with pytest.raises(room.Refusal, match=r"Delay: .* 1"):
        room.begin_take(ask("post", WISHES | {"latency": 5}), version, TEST)


def test_the_page_and_the_score_offer_only_what_the_terms_allow(ask, student, version):
    Profile.objects.create(singer=student, syllables="fixed")
    page = room.render_room(ask("get"), version, TEST).text
    assert not any(words in page for words in ("Just practise", "Upload a recording", 'name="tempo"', '"pitches"'))
    assert "♩ = 60" in page
    assert '<select name="syllables" disabled' in page
    asked = ask("get", {"syllables": "fixed"})
    assert ">sol<" not in room.draw_score(asked, version, TEST).text
    assert ">sol<" in room.draw_score(asked, version, room.Terms(begin_url="/begin/")).text


def test_an_upload_is_refused_or_marked_by_the_terms(ask, student, version):
    def upload(terms):
        request = ask("post", {"audio": SimpleUploadedFile("a.wav", as_file(sung()))})
        return room.accept_upload(room.read_upload(request, terms), version, terms)

    with pytest.raises(room.Refusal, match="sung live"):
        upload(TEST)
    assert upload(room.Terms(begin_url="/begin/", policy=TEST.policy)).policy == TEST.policy
    Profile.objects.create(singer=student, key="written", rhythm="metronome")
    assert upload(room.Terms(begin_url="/begin/")).policy == Policy(key="written", rhythm="free", scale="points")


def test_no_live_pitch_is_sent_for_a_take_without_the_trace(ask, visit, student, version):
    take, chunks = room.begin_take(ask("post", WISHES), version, TEST), as_chunks(sung())
    with visit(student).socket(take.id) as socket:
        kinds = set()
        for index, chunk in enumerate(chunks):
            socket.send_chunk(index, chunk)
            kinds.add(socket.expect()["type"])
    assert kinds == {"ack"}
