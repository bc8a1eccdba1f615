import pytest

from drives.kinds import KIND_KEYS
from inventory.condition.models import Condition, Flag
from inventory.condition.models.flag import Action
from inventory.plant.models import Area, Drive, LineShaft
from inventory.web.demo import has_demo, load_demo, remove_demo
from inventory.web.demo.register import SHOP
from tests.factories import make_drive

pytestmark = pytest.mark.django_db


def test_the_demo_shows_every_kind_and_every_trouble_and_leaves_when_asked(commit):
    with commit():
        assert load_demo()
    assert not load_demo()
    assert {drive.installation.kind.key for drive in Drive.objects.all()} == set(KIND_KEYS)
    assert LineShaft.objects.count() == 2
    assert not Drive.objects.filter(is_demo=False).exists()
    for action in Action.values:
        assert Flag.objects.open().filter(action=action).count() >= 2, action
    assert Condition.objects.filter(status=Condition.Status.OK).count() >= 8
    assert not Condition.objects.filter(status=Condition.Status.FAILED).exists()

    own = make_drive(area=SHOP)
    with commit():
        remove_demo()
    assert not has_demo()
    assert list(Drive.objects.all()) == [own]
    assert list(Area.objects.values_list("name", "is_demo")) == [(SHOP, False)]
    assert not LineShaft.objects.exists()
