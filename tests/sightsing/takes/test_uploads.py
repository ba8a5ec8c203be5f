import uuid

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessment.audio import Audio
from assessment.policy import Policy
from sightsing.exercises.models import Exercise
from sightsing.takes.models import Take
from tests.sightsing.tunes import NOTES, WRONG_NOTE, as_file, sung


@pytest.mark.parametrize("container", ["WAV", "MP3"])
def test_an_upload_is_kept_as_it_came_and_graded(visit, student, version, container):
    content = as_file(sung(wrong=True), container)
    visitor = visit(student)
    take = visitor.finished(visitor.upload_take(version.exercise_id, content))
    verdicts = [note["pitch"]["verdict"] for note in take["report"]["notes"]]
    assert verdicts == ["incorrect" if index == WRONG_NOTE else "correct" for index in range(NOTES)]
    assert take["report"]["versions"]
    with Take.objects.get().audio.open() as file:
        assert file.read() == content


def test_silence_is_unusable_and_the_page_says_why(visit, student, version):
    visitor = visit(student)
    take = visitor.finished(visitor.upload_take(version.exercise_id, as_file(Audio(np.zeros(48000, "f4"), 16000))))
    assert (take["state"], take["report"]["marks"]) == ("unusable", None)
    assert "No singing heard" in visitor.get(f"/takes/{take['id']}/").text


def test_a_file_that_is_not_sound_is_refused_by_the_api_and_the_page(client, student, version):
    client.force_login(student)
    body = {"exercise": version.exercise_id, "audio": SimpleUploadedFile("a.wav", b"not sound")}
    api = client.post("/api/v1/takes/", body)
    page = client.post(version.exercise.get_absolute_url(), {"audio": SimpleUploadedFile("a.wav", b"not sound")})
    assert (api.status_code, page.status_code) == (400, 400)
    assert api.json()["audio"] == [str(page.context["refusal"])]
    assert not Take.objects.exists()


def upload(client, version, **choices):
    body = {"exercise": version.exercise_id, "audio": SimpleUploadedFile("a.wav", as_file(sung()))}
    return client.post("/api/v1/takes/", body | choices)


def test_the_api_marks_a_take_as_the_command_would_unless_it_is_told_otherwise(client_of, student, version):
    choices = {"key": "written", "rhythm": "metronome", "strictness": "strict", "scale": "points"}
    answers = [upload(client_of(student), version, **sent).json() for sent in ({}, {**choices, "tempo": "72.5"})]
    assert [Take.objects.get(id=each["id"]).policy for each in answers] == [Policy(), Policy(**choices, tempo_bpm=72.5)]
    assert [each["scale"] for each in answers] == ["examiner", "points"]


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("key", "C", "own, written"),
        ("rhythm", "swing", "free, metronome, ignore"),
        ("strictness", "harsh", "lenient, normal, strict"),
        ("scale", "stars", "points, examiner"),
        ("tempo", "0", "5"),
        ("tempo", "1001", "1000"),
        ("tempo", "nan", "number"),
        ("tempo", "fast", "number"),
    ],
)
def test_the_api_refuses_a_bad_choice_by_name_and_says_what_would_do(client_of, student, version, field, value, cause):
    answer = upload(client_of(student), version, **{field: value})
    assert (answer.status_code, list(answer.json()), cause in answer.text) == (400, [field], True)
    assert not Take.objects.exists()


def test_a_hidden_exercise_looks_like_one_that_does_not_exist(client, outsider, version):
    Exercise.objects.update(in_library=False)
    client.force_login(outsider)
    for exercise_id in (version.exercise_id, uuid.uuid4()):
        body = {"exercise": exercise_id, "audio": SimpleUploadedFile("a.wav", as_file(sung()))}
        assert client.post("/api/v1/takes/", body).json() == {"exercise": ["There is no such exercise."]}


def test_no_take_is_promised_if_its_audio_cannot_be_stored(add_take, settings, tmp_path):
    (tmp_path / "not-a-folder").touch()
    settings.MEDIA_ROOT = tmp_path / "not-a-folder"
    with pytest.raises(OSError):
        add_take()
    assert not Take.objects.exists()


@pytest.mark.parametrize("body", [{}, {"sample_rate": 1}, {"sample_rate": 48000, "tempo": "nan"}])
def test_a_streamed_take_needs_a_sane_rate_and_tempo(client, student, version, body):
    client.force_login(student)
    assert client.post(f"/exercises/{version.exercise_id}/versions/1/takes/", body).status_code == 400
