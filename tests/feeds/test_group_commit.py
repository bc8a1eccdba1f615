import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from inventory.feeds import group_commit, intake


@pytest.mark.parametrize("fails", [False, True])
def test_those_that_wait_are_stored_at_once_and_share_the_outcome(monkeypatch, fails):
    stored, may_commit = [], threading.Event()

    def store(messages, user):
        stored.append([(user.pk, one.number) for one in messages])
        if messages[0].number == 0:
            assert may_commit.wait(60)
        if fails and len(messages) > 1:
            raise intake.BufferFull
        return []

    def post(number, user=1):
        message = SimpleNamespace(format="line", source="plant", number=number)
        return pool.submit(group_commit.store, message, SimpleNamespace(pk=user))

    def until(count):
        for _ in range(6000):
            gathered = [one for group in list(group_commit._gathering.values()) for one in group.messages]
            if stored and len(gathered) == count:
                return
            time.sleep(0.01)

    monkeypatch.setattr(intake, "store", store)
    with ThreadPoolExecutor(5) as pool:
        posts = []
        for number in range(4):
            posts.append(post(number))
            until(number)
        assert post(9, user=2).result() == []
        assert not any(one.done() for one in posts)
        may_commit.set()
    assert stored == [[(1, 0)], [(2, 9)], [(1, 1), (1, 2), (1, 3)]]
    assert [isinstance(one.exception(), intake.BufferFull) for one in posts] == [False, fails, fails, fails]
