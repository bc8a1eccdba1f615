"""A search of the audit trail finds the same, whichever blocks have been noted."""

import pytest
from django.http import QueryDict
from django.utils.http import urlencode

from inventory.accounts import audit_index, tasks
from inventory.accounts.models import AuditBlock, AuditEntry
from inventory.web.audit.trail import SearchForm
from tests.factories import days_ago, make_user

NOTES = [
    "B112 belt",
    "Ölpumpe",
    "مضخة",
    "ışık",
    'a "3/8" key',
    "50%",
    "plain",
    "plain",
    "plain",
    1e-7,
    "P-10",
]
SEARCHES = (
    'b112|112 BELT|elt|Ölpumpe|ölpumpe|مضخ|IŞIK|"3/8"|%|0%|p-1|P-10 note|1e-07|null|u00d6|nowhere|row-17'
)


@pytest.fixture
def user(db, monkeypatch):
    monkeypatch.setattr(audit_index, "_SIZE", 4)
    user = make_user()
    AuditEntry.objects.all().delete()
    return user


def add(pk, note="plain", **more):
    changes = {"note": [None, note]}
    AuditEntry.objects.create(pk=pk, subject="drive", label=f"row-{pk}", changes=changes, **more)


def found(user, text):
    return [entry.pk for entry in SearchForm(QueryDict(urlencode({"q": text})), user).entries()]


@pytest.mark.parametrize("most_stretches", [1, 100])
def test_the_same_is_found_with_the_index(user, monkeypatch, most_stretches):
    monkeypatch.setattr(audit_index, "_MOST_STRETCHES", most_stretches)
    for pk in range(1, 35):
        add(pk, NOTES[pk % len(NOTES)])
    plainly = {text: found(user, text) for text in SEARCHES.split("|")}
    assert (plainly["b112"], plainly["مضخ"], plainly["row-17"]) == ([33, 22, 11], [24, 13, 2], [17])
    tasks.index_audit_trail()
    assert AuditBlock.objects.count() == 8
    assert {text: found(user, text) for text in plainly} == plainly


def test_only_blocks_with_the_words_and_those_not_noted_are_read(user):
    for pk in range(1, 14):
        add(pk, "rare" if pk == 5 else "plain")
    audit_index.catch_up()
    read = AuditEntry.objects.filter(audit_index.may_have(["RARE"]))
    assert sorted(entry.pk for entry in read) == [4, 5, 6, 7, 12, 13]


def test_an_entry_that_is_committed_late_is_found(user):
    for pk in (1, 2, 3, 4, 6, 7, 8):
        add(pk)
    audit_index.catch_up()
    add(5, "late")
    assert found(user, "late") == [5]


def test_a_gap_is_passed_over_once_a_later_entry_is_old(user):
    for pk in (1, 3, 4):
        add(pk, time=days_ago(2))
    audit_index.catch_up()
    assert [entry.pk for entry in AuditEntry.objects.filter(audit_index.may_have(["rare"]))] == [4]
