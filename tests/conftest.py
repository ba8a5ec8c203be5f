"""People, an exercise and a running site, for the tests of the site and of the browser.

Imports are inside the fixtures, so that the tests of one package never wait for the others to load.
"""

import os
import queue
import threading

import pytest

PASSWORD = "do-re-mi-fa-sol"


def pytest_configure(config):
    """Gives each test process its own cache of numba's code. Two that compile librosa into one can crash each other."""
    worker = os.environ.get("PYTEST_XDIST_WORKER", "main")
    os.environ["NUMBA_CACHE_DIR"] = str(config.rootpath / ".pytest_cache" / "numba" / worker)


@pytest.fixture(scope="session")
def engine():
    from assessment.engine import Engine

    return Engine(device="cpu")


@pytest.fixture
def add_user(db, django_user_model):
    return lambda name, role="student": django_user_model.objects.create_user(name, password=PASSWORD, role=role)


@pytest.fixture
def student(add_user):
    return add_user("student")


@pytest.fixture
def classmate(add_user):
    return add_user("classmate")


@pytest.fixture
def teacher(add_user):
    return add_user("teacher", "teacher")


@pytest.fixture
def outsider(add_user):
    """A teacher who has nothing to do with the others."""
    return add_user("outsider", "teacher")


@pytest.fixture
def admin(add_user):
    return add_user("admin", "admin")


@pytest.fixture
def version(admin):
    """The tune of tests/sightsing/tunes.py, in the library."""
    from django.core.files.base import ContentFile

    from sightsing.exercises.library import add_exercise
    from tests.sightsing.tunes import ABC

    return add_exercise(admin, ContentFile(ABC.encode(), "tune.abc"))


@pytest.fixture
def add_take(student, version):
    """Queues an upload by the student: by default, the tune with one wrong note."""
    from django.core.files.base import ContentFile

    from assessment.policy import Policy
    from sightsing.takes.recordings import add_upload
    from tests.sightsing.tunes import as_file, sung

    return lambda audio=None: add_upload(student, version, Policy(), ContentFile(as_file(audio or sung(wrong=True))))


@pytest.fixture
def site(transactional_db):
    """The address of the real server with its grading, run on a thread so that it shares the test's database."""
    from sightsing.server import Server
    from tests.sightsing.visitors import PATIENCE_S

    ready = queue.Queue()
    server = Server(0, on_ready=ready.put)
    thread = threading.Thread(target=server.run_until_stopped, daemon=True)
    thread.start()
    yield ready.get(timeout=PATIENCE_S)
    server.should_exit = True
    thread.join()


@pytest.fixture
def visit(site):
    """A client of `site`, signed in as a user, or as nobody."""
    from tests.sightsing.visitors import Visitor

    return lambda user=None: Visitor(site).sign_in(user.username, PASSWORD) if user else Visitor(site)


@pytest.fixture
def client_of():
    """Django's test client, signed in as a user, or as nobody."""
    from django.test import Client

    def client_of(user):
        client = Client()
        if user:
            client.force_login(user)
        return client

    return client_of


@pytest.fixture
def group(teacher, student, classmate):
    """The teacher's class, of the student and the classmate."""
    from sightsing.classes.upkeep import add_class

    group = add_class(teacher, name="Choir")
    group.students.add(student, classmate)
    return group
