"""A site of real processes, and a record of what it has acknowledged."""

import io
import itertools
from dataclasses import dataclass
from functools import cache

from sightsing.loadtest.site import LocalSite
from tests.sightsing.tunes import ABC, as_chunks, as_file, pcm_of, sung
from tests.sightsing.visitors import Visitor, eventually

VARIABLES = {"DJANGO_SETTINGS_MODULE": "tests.sightsing.faults.settings", "SIGHTSING_LEASE_SECONDS": "4"}
HALF = 20


@cache
def chunks():
    return as_chunks(sung())


@dataclass
class Sung:
    id: str
    session: str
    pcm: bytes


class Stage:
    """`query` runs SQL on the site's database, and `read` gives a stored file, both without the site's help."""

    def __init__(self, site: LocalSite, *, query, read):
        self.site, self.query, self._read = site, query, read
        self.traps = site.folder / "traps"
        self._seeded = site.backstage("seed", "8", ABC)
        self._seats = itertools.cycle(self._seeded["seats"])
        self.takes = []

    @property
    def admin(self):
        return Visitor(self.site.urls[0]).with_session(self._seeded["admin"])

    def singer_of(self, take, web=0):
        return Visitor(self.site.urls[web]).with_session(take.session)

    def socket(self, take, web=0):
        return self.singer_of(take, web).socket(take.id)

    def begin(self):
        seat = next(self._seats)
        take_id = Visitor(self.site.urls[0]).with_session(seat["session"]).begin_at(seat["begin"])
        self.takes.append(Sung(take_id, seat["session"], b"".join(chunks())))
        return self.takes[-1]

    def finish(self, take, web=0):
        """Sends whatever the site says it lacks, and stops."""
        with self.socket(take, web) as socket:
            if socket.greeting["chunks"] < len(chunks()):
                socket.send_all(chunks(), start=socket.greeting["chunks"])
            socket.say(type="stop", chunks=len(chunks()))
            assert socket.expect(type="state")["state"] != "recording"
        return take

    def try_upload(self):
        session, file = next(self._seats)["session"], as_file(sung())
        singer = Visitor(self.site.urls[0]).with_session(session)
        answer = singer.post("/api/v1/takes/", data={"exercise": self._seeded["exercise"]}, files={"audio": file})
        if answer.ok:
            self.takes.append(Sung(answer.json()["id"], session, pcm_of(io.BytesIO(file))))
        return answer

    def upload(self):
        assert self.try_upload().status_code == 201
        return self.takes[-1]

    def hold_while_grading(self):
        """A take whose grader has its report and waits to store it, the process above that grader, and the release."""
        take = self.begin()
        (self.traps / take.id).touch()
        self.finish(take)
        held = eventually(lambda: next(self.traps.glob(f"{take.id}.held-by-*"), None))
        (holder,) = [each for each in self.site.webs + self.site.workers if held.name.endswith(f"-{each.pid}")]
        return take, holder, held.unlink

    def row(self, take, columns):
        return self.query(f"SELECT {columns} FROM takes_take WHERE id = '{take.id.replace('-', '')}'")[0]

    def check_a_crash_fails_alone_and_can_be_queued_again(self):
        poison = self.begin()
        (self.traps / f"{poison.id}.crash").touch()
        self.finish(poison)
        assert self.singer_of(neighbour := self.upload()).finished(neighbour.id)["state"] == "graded"
        assert self.singer_of(poison).finished(poison.id)["state"] == "failed"
        assert self.row(poison, "tries") == (3,)
        assert "We could not mark this take" in self.singer_of(poison).get(f"/takes/{poison.id}/").text
        again = f"/status/takes/{poison.id}/queue-again/"
        assert again in self.admin.get("/status/").text
        (self.traps / f"{poison.id}.crash").unlink()
        assert self.admin.post(again).status_code == 302

    def check_nothing_is_lost(self):
        """Every acknowledged take has its exact audio and one report, which was written once."""
        assert self.takes
        while self.takes:
            take = self.takes.pop()
            # A stop that was just sent may not have been read yet.
            eventually(lambda take=take: self.row(take, "state")[0] not in ("recording", "queued"))
            state, audio = self.row(take, "state, audio")
            assert state == "graded"
            assert pcm_of(io.BytesIO(self._read(audio))) == take.pcm
            assert self.query(f"SELECT count(*) FROM report_writes WHERE take = '{take.id.replace('-', '')}'") == [(1,)]
            assert self.singer_of(take).finished(take.id)["report"]["marks"]["overall"] > 80

    def heal(self):
        """Starts again whatever a test has killed."""
        dead = [process for process in self.site.webs + self.site.workers if not process.is_running]
        for process in dead:
            process.launch()
        for process in dead:
            process.wait_until_ready()
