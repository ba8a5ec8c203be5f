import io
import json
import threading
from pathlib import Path
from zipfile import ZipFile

import psycopg
import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection

from sightsing.accounts.models import User
from sightsing.backups import back_up
from sightsing.classes.models import Adjustment
from sightsing.loadtest.services import postgresql
from sightsing.reviews import decisions
from sightsing.takes.models import Take
from tests.conftest import PASSWORD
from tests.sightsing import commands
from tests.sightsing.filling import fill_site
from tests.sightsing.holding import all_files, all_rows, own_storage  # noqa: F401

STORED = sorted(Path(__file__).with_name("stored").glob("*.zip"))

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("own_storage")]


def run(*arguments):
    call_command(*arguments, stdout=(out := io.StringIO()), stderr=out)
    return out.getvalue()


def move_to_a_new_site(settings, folder):
    call_command("flush", interactive=False)
    settings.MEDIA_ROOT = folder


def edited(source, target, change):
    """A copy of the backup, after `change` has had the contents of its files."""
    with ZipFile(source) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    change(files)
    with ZipFile(target, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return target


def test_a_restored_site_has_every_row_and_file_and_goes_on_working(settings, tmp_path, client, client_of):
    school = fill_site()
    rows, files = all_rows(), all_files(settings.MEDIA_ROOT)
    session = client_of(school.classmate).session.session_key
    User.objects.update(last_login=None)
    assert f"{len(files)} files" in run("backup", tmp_path)
    (backup,) = tmp_path.glob("sightsing-*.zip")
    with ZipFile(backup) as archive:
        text = b"".join(map(archive.read, archive.namelist())).decode(errors="ignore")
    assert not any(secret in text for secret in (session, settings.SECRET_KEY, *school.keys.values()))
    assert backup.stat().st_mode & 0o077 == 0

    with pytest.raises(CommandError, match="already has accounts"):
        run("restore", backup)
    move_to_a_new_site(settings, tmp_path / "new")
    run("restore", backup)
    assert all_rows() == rows and all_files(tmp_path / "new") == files
    assert client.post("/sign-in/", {"username": "zoe.novak", "password": PASSWORD}).status_code == 302
    assert client_of(None).get("/api/v1/me/", headers={"Authorization": f"Token {school.keys['admin']}"}).json()
    assert (
        Adjustment.objects.create(assignment=school.assignment, student=school.classmate).id
        > rows["classes.Adjustment"][0]["id"]
    )


def test_a_live_site_is_not_held_up_and_is_saved_as_it_was_at_one_moment(settings, tmp_path):
    school, written = fill_site(), []
    rows = all_rows()

    def write():
        person = User.objects.create_user(f"late{len(written)}")
        Take.objects.create(singer=person, version=school.version, policy_json={})
        written.append(person)
        connection.close()

    def writing_meanwhile(items, description):
        for item in items:
            (writer := threading.Thread(target=write)).start()
            writer.join()
            yield item

    back_up(tmp_path / "live.zip", writing_meanwhile)
    assert len(written) > 20
    move_to_a_new_site(settings, tmp_path / "new")
    run("restore", tmp_path / "live.zip")
    assert all_rows() == rows


def test_a_recording_that_has_gone_is_named_and_the_rest_is_saved(settings, tmp_path, client_of):
    school = fill_site()
    default_storage.delete(school.take.playback.name)
    assert f"no longer in storage: {school.take.playback.name}" in run("backup", tmp_path / "site.zip")
    assert client_of(school.student).get(f"/takes/{school.take.id}/audio/").status_code == 404
    for target, words in [("site.zip", "already there"), ("nowhere/site.zip", "Cannot write .* No such file")]:
        with pytest.raises(CommandError, match=words):
            run("backup", tmp_path / target)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["media", "site.zip"]


def test_a_bad_backup_is_refused_with_its_cause_and_a_good_one_can_follow(settings, tmp_path):
    school, good, bad = fill_site(), tmp_path / "good.zip", tmp_path / "bad.zip"
    rows, files, sound = all_rows(), all_files(settings.MEDIA_ROOT), school.take.audio.read()
    run("backup", good)
    move_to_a_new_site(settings, tmp_path / "new")

    def from_the_future(files):
        manifest = json.loads(files["manifest.json"])
        files["manifest.json"] = json.dumps(manifest | {"migrations": [*manifest["migrations"], ["takes", "9999_x"]]})

    def without_a_user(files):
        files["tables/accounts_user.jsonl"] = files["tables/accounts_user.jsonl"].partition(b"\n")[2]

    def with_a_stray_row(files):
        name = "tables/takes_take.jsonl"
        files[name] = files[name].replace(str(school.classmate.id).encode(), str(school.group.id).encode())

    for spoil, words in [
        (lambda: None, "Cannot restore .* No such file"),
        (lambda: bad.write_bytes(good.read_bytes()[:-500]), "damaged, or is not a backup"),
        (lambda: bad.write_bytes(good.read_bytes().replace(sound, sound[::-1])), "damaged.*Bad CRC"),
        (lambda: edited(good, bad, dict.clear), "not a backup.*manifest.json"),
        (lambda: edited(good, bad, from_the_future), "newer Sightsing.*takes.9999_x"),
        (lambda: edited(good, bad, lambda files: files.update({"files/../out": b"x"})), "path traversal"),
        (lambda: edited(good, bad, without_a_user), "accounts_user has 3 of its 4 rows"),
        (lambda: edited(good, bad, with_a_stray_row), "refused the rows"),
    ]:
        spoil()
        with pytest.raises(CommandError, match=words):
            run("restore", bad)
        assert not User.objects.exists()
    run("restore", good)
    assert all_rows() == rows and all_files(tmp_path / "new") == files and not (tmp_path / "out").exists()


@pytest.mark.parametrize("backup", STORED, ids=[path.stem for path in STORED])
def test_a_site_stored_by_an_earlier_release_opens_through_all_migrations(backup, client):
    """For each release, add one with: python -m tests.sightsing.backups.store NAME"""
    run("restore", backup)
    take = Take.objects.get(singer__username="zoe.novak", state="graded")
    assignment = take.attempt.assignment
    assert (take.singer.first_name, len(take.report.notes), take.review.votes.get().right) == ("Zoë 🎵", 8, True)
    assert len(take.version.melody.notes) == 8 and take.policy == assignment.policy
    if backup.stem.startswith("0.1.0"):
        assert (assignment.scale, take.review.votes.get().is_all_or_nothing) == ("examiner", True)
    worked_out_again = decisions.request_another_look(take.review, "")
    assert (worked_out_again.grade, worked_out_again.report.marks) == (take.review.grade, take.review.report.marks)

    for username, pages in {
        "zoe.novak": [
            "/",
            "/takes/",
            "/progress/",
            "/assignments/",
            take.get_absolute_url(),
            f"/takes/{take.id}/score/",
        ],
        "ms.okafor": ["/reviews/", take.review.get_absolute_url(), f"/classes/{assignment.group_id}/gradebook/"],
    }.items():
        assert client.post("/sign-in/", {"username": username, "password": PASSWORD}).status_code == 302
        assert {page: client.get(page).status_code for page in pages} == dict.fromkeys(pages, 200)
    assert "Well breathed, Zoë" in client.get(take.review.get_absolute_url()).text
    assert take.playback.read(4) == b"RIFF"


def test_a_site_moves_from_sqlite_to_postgresql_and_back_unchanged(settings, tmp_path):
    if connection.vendor != "sqlite":
        pytest.skip("This starts from SQLite.")
    fill_site()
    rows, files = all_rows(), all_files(settings.MEDIA_ROOT)
    run("backup", tmp_path / "there.zip")
    with commands.installed(postgresql(durable=False)) as url:
        env = commands.environment(tmp_path / "large", DATABASE_URL=url)
        commands.run("restore", tmp_path / "there.zip", env=env)
        commands.run("backup", tmp_path / "back.zip", env=env)
        with psycopg.connect(url) as database:
            names = database.execute("SELECT first_name FROM accounts_user").fetchall()
            (next_id,) = database.execute("SELECT nextval(pg_get_serial_sequence('reviews_vote', 'id'))").fetchone()
    assert ("Zoë 🎵",) in names and next_id > rows["reviews.Vote"][-1]["id"]
    assert not (tmp_path / "large/sightsing.sqlite3").exists()
    move_to_a_new_site(settings, tmp_path / "new")
    run("restore", tmp_path / "back.zip")
    assert all_rows() == rows and all_files(tmp_path / "new") == files
