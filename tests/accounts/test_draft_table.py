import pytest

from inventory.accounts.drafts.table import Table
from inventory.condition.models import Event
from inventory.plant.models import Area, Change, Drive, Installation, LineShaft


def _held(row):
    return {**vars(row), "_state": (row._state.adding, row._state.db)}


@pytest.mark.parametrize("model", [Area, LineShaft, Drive, Installation, Change, Event])
def test_a_table_makes_the_rows_that_django_would(model):
    table = Table(model)
    own = {"recorded_at": None} if model is Event else {"spec": {}} if model is Installation else {}
    assert _held(table.new(id=7, **own)) == _held(model(id=7, **own))
    values = table.values_of(model(id=7, **own))
    assert _held(table.instance(values)) == _held(model.from_db("default", table.names, values))


def test_new_rows_share_no_default_and_take_no_unknown_name():
    drives, events = Table(Drive), Table(Event)
    drives.new().by_hand.append("tag")
    assert drives.new().by_hand == []
    assert Event().recorded_at <= events.new().recorded_at
    with pytest.raises(TypeError):
        drives.new(tagg="P-1")
