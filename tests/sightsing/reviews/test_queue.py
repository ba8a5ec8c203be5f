from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from sightsing.reviews.models import Change, Review
from tests.sightsing.reviews.classroom import add_assignment, add_review, report_of


@pytest.fixture
def queue(attempt, act, student):
    """In order of need, which is the reverse of their age."""
    confident, doubtful, very, warned, asked = (
        attempt(),
        attempt("??......"),
        attempt("????...."),
        attempt(warned=True),
        attempt(by=student),
    )
    act(student, asked, "request")
    return [asked, warned, very, doubtful, confident]


def ids(reviews):
    return [str(review.pk) for review in reviews]


def listed(client, **query):
    return [row["id"] for row in client.get("/api/v1/reviews/", query).json()["results"]]


def go_on(client, review):
    need = client.get(review.get_absolute_url()).context["review"].need
    return client.get("/reviews/next/", {"after": review.pk, "need": need}).url.partition("?")[0]


def test_takes_come_in_order_of_need(browse, teacher, queue):
    assert listed(browse(teacher)) == ids(browse(teacher).get("/reviews/").context["page"]) == ids(queue)


def test_going_on_follows_the_queue_and_stops_at_the_confident_takes(browse, teacher, queue):
    client = browse(teacher)
    assert client.get("/reviews/next/").url.startswith(queue[0].get_absolute_url())
    then = [review.get_absolute_url() for review in queue[1:4]]
    assert [go_on(client, review) for review in queue] == [*then, "/reviews/", "/reviews/"]


def test_a_take_that_a_colleague_has_open_is_passed_over_for_a_while(browse, teacher, colleague, queue):
    browse(colleague).get(queue[0].get_absolute_url())
    client = browse(teacher)
    assert client.get("/reviews/next/").url.startswith(queue[1].get_absolute_url())
    assert "colleague has this take open too" in client.get(queue[0].get_absolute_url()).text
    Review.objects.update(opened_at=timezone.now() - timedelta(minutes=1))
    assert client.get("/reviews/next/").url.startswith(queue[0].get_absolute_url())


def test_the_queue_is_narrowed_by_class_or_assignment_and_holds_only_ones_own(
    browse, teacher, outsider, admin, version, student, review, assignment
):
    band = add_assignment(teacher, version, name="Band")
    other = add_review(band, student, report_of("........"))
    client = browse(teacher)
    assert listed(client) == listed(browse(admin)) == ids([review, other])
    assert listed(client, assignment=band.id) == listed(client, **{"class": band.group_id}) == ids([other])
    assert listed(client, assignment=band.id, **{"class": assignment.group_id}) == ids([review])
    assert listed(browse(outsider)) == []
    for query in ({"class": band.group_id}, {"assignment": band.id}, {"class": "x"}, {"state": "lost"}):
        assert [browse(outsider).get(url, query).status_code for url in ("/reviews/", "/api/v1/reviews/")] == [404, 400]

    band.group.is_archived = True
    band.group.save()
    assert (listed(client), listed(client, assignment=band.id)) == (ids([review]), ids([other]))


def test_bulk_steps_touch_only_confident_and_then_accepted_takes_within_the_filter(
    browse, teacher, version, student, assignment, queue
):
    elsewhere = add_review(add_assignment(teacher, version, name="Band"), student, report_of("........"))
    client = browse(teacher)
    assert "1 take accepted" in client.post(f"/reviews/accept/?assignment={assignment.id}", follow=True).text
    assert (listed(client, state="accepted"), listed(client)) == (ids(queue[4:]), ids([*queue[:4], elsewhere]))
    assert "1 grade released" in client.post("/reviews/release/", follow=True).text
    assert listed(client, state="released") == ids(queue[4:])
    assert list(Change.objects.filter(by=teacher).values_list("kind", flat=True)) == ["accept", "release"]
    steps = ("release-accepted", "accept-confident", "release-accepted")
    assert [client.post(f"/api/v1/reviews/{step}/").json()["count"] for step in steps] == [0, 1, 1]


@pytest.mark.parametrize("url", ["/reviews/", "/api/v1/reviews/", "/reviews/{}/", "/api/v1/reviews/{}/"])
def test_the_number_of_queries_does_not_grow(browse, act, teacher, colleague, version, add_user, review, url):
    def queries_after(numbers):
        for number in numbers:
            singer = add_user(f"singer{number}")
            add_review(add_assignment(teacher, version, name=f"Class {number}"), singer, report_of("?......."))
            act(colleague, review, "vote", note=number, aspect="pitch", right=True)
            act(colleague, review, "comments", note=number, text="Yes")
        Review.objects.update(opened_by=None)
        client = browse(teacher)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url.format(review.pk)).status_code == 200
        return len(queries)

    assert queries_after([0]) == queries_after([1, 2, 3])
