import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from inventory.operations.serving import admission, supervisor
from tests.operations.installation import wait_for


def test_people_go_first_and_one_who_has_just_left_goes_last(monkeypatch):
    monkeypatch.setattr(admission, "PLACES", 1)
    places, served = admission._Places(most_aside=0), []

    def visit(name):
        with places.taken(is_person=name == "person"):
            served.append(name)

    with ThreadPoolExecutor(4) as pool:
        with places.taken(False):
            for number in range(3):
                pool.submit(visit, number)
                wait_for("it to line up", lambda ahead=number: len(places._machines) > ahead, 20)
            pool.submit(visit, "person")
            wait_for("them to line up", lambda: places._people, 20)
        visit("again")
    assert served == ["person", 0, 1, 2, "again"]


def test_a_place_that_was_lent_is_not_made_twice(monkeypatch):
    monkeypatch.setattr(admission, "PLACES", 1)
    places, borrowed, leave = admission._Places(most_aside=1), threading.Event(), threading.Event()

    def borrow():
        with places.taken(False):
            borrowed.set()
            leave.wait(20)

    with ThreadPoolExecutor(2) as pool, places.taken(False):
        pool.submit(borrow)
        with places._lent():
            assert borrowed.wait(20)
        late = pool.submit(borrow)
        wait_for("it to line up", lambda: places._machines, 20)
        leave.set()
        wait_for("the borrower to leave", lambda: places.in_use == 1, 20)
        assert not late.done()
    assert places.in_use == 0


@pytest.mark.parametrize(
    ("vendor", "cores", "processes"),
    [("sqlite", 8, 1), ("postgresql", 1, 1), ("postgresql", 2, 2), ("postgresql", 64, 3)],
)
def test_postgresql_gets_a_web_process_for_each_core_up_to_three(monkeypatch, vendor, cores, processes):
    monkeypatch.setattr(supervisor, "connection", SimpleNamespace(vendor=vendor))
    monkeypatch.setattr("os.cpu_count", lambda: cores)
    with socket.socket() as listener:
        assert len(supervisor.web(listener)) == processes
