import pytest
from django.test import Client
from django.urls import reverse

from inventory.accounts.models import AuditEntry, User
from inventory.plant.models import Area
from tests.factories import PASSWORD, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture
def areas():
    return [Area.objects.create(name=name) for name in ("Mill", "Yard")]


def save(client, person=None, **fields):
    data = {"role": person.role if person else "viewer", "units": "si", "is_active": True, **fields}
    url = reverse("users:edit", args=[person.pk]) if person else reverse("users:add")
    return client.post(url, {name: value for name, value in data.items() if value is not False})


def test_a_new_user_is_invited_and_their_areas_are_recorded(client, login, areas, commit, mailoutbox):
    login("administrator")
    with commit():
        save(
            client, username="fitter", email="fitter@example.com", limited_to_areas=True, areas=[areas[0].pk]
        )
    fitter = User.objects.get(username="fitter")
    assert fitter.is_active and not fitter.has_usable_password()
    assert "/reset/" in mailoutbox[0].body
    save(client, fitter, role="technician", limited_to_areas=True, areas=[areas[1].pk])
    moved, promoted = AuditEntry.objects.filter(username="administrator")[:2]
    assert (moved.changes, promoted.changes["role"]) == (
        {"areas": ["Mill", "Yard"]},
        ["viewer", "technician"],
    )


def test_mistakes_are_named_and_store_nothing(client, login, areas):
    login("administrator")
    form = save(client, username="Administrator", new_password="123", areas=[areas[0].pk]).context["form"]
    assert set(form.errors) == {"username", "new_password", "areas"}
    assert User.objects.count() == 1


def test_deactivating_ends_a_session(client, login):
    login("administrator")
    save(client, username="fitter", new_password=PASSWORD)
    other = Client()
    other.post(reverse("accounts:login"), {"username": "fitter", "password": PASSWORD})
    assert other.get(reverse("accounts:profile")).status_code == 200
    save(client, User.objects.get(username="fitter"), is_active=False)
    assert other.get(reverse("accounts:profile")).status_code == 302


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": "engineer"}, {"limited_to_areas": True}])
def test_the_last_administrator_of_the_plant_stays(client, login, change):
    administrator = login("administrator")
    make_user("administrator", "local", areas=[]), make_user("superuser", is_active=False)
    assert "without an administrator" in save(client, administrator, **change).text
    administrator.refresh_from_db()
    assert administrator.sees_every_area and "administer" in administrator.rights
    make_user("administrator", "second")
    assert save(client, administrator, **change).status_code == 302


def test_only_a_superuser_makes_or_changes_one(client, login):
    superuser = make_user("superuser")
    administrator = login("administrator")
    save(client, username="fitter", is_superuser=True), save(client, administrator, is_superuser=True)
    assert User.objects.filter(is_superuser=True).count() == 1
    for name in ("users:edit", "users:unlock", "users:mail_link"):
        assert client.post(reverse(name, args=[superuser.pk])).status_code == 403
    client.force_login(superuser)
    save(client, administrator, is_superuser=True)
    assert User.objects.filter(is_superuser=True).count() == 2


def test_a_limited_administrator_widens_nothing(client, login, areas):
    mill, yard = areas
    wider = [make_user(username="everywhere"), make_user(username="in-both", areas=areas)]
    administrator = login("administrator", areas=[mill])
    listed = client.get(reverse("users:list")).text
    for person in wider:
        assert person.username not in listed
        assert save(client, person, new_password=PASSWORD).status_code == 404
    assert "areas" in save(client, username="fitter", areas=[yard.pk]).context["form"].errors
    save(client, username="fitter", areas=[mill.pk]), save(client, administrator, areas=[mill.pk])
    for name in ("fitter", "administrator"):
        assert list(Area.objects.visible_to(User.objects.get(username=name))) == [mill]
