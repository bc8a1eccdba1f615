from datetime import date

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from inventory.logs import blocks, parquet
from inventory.logs.models import SampleBlock
from inventory.logs.series import Series

samples = st.lists(
    st.tuples(st.integers(0, 8), st.sampled_from([0.0, 1.5, np.nan]), st.booleans()), min_size=1
)
files = st.lists(
    st.dictionaries(st.sampled_from(["speed", "power"]), samples, min_size=1), min_size=1, max_size=4
)


def as_series(file):
    return {name: Series(*map(np.array, zip(*rows, strict=True))) for name, rows in file.items()}


def in_force(block):
    return {
        (name, int(time)): (str(float(value)), series.relative is not None and bool(series.relative[index]))
        for name, series in parquet.decode(block.data).items()
        for index, (time, value) in enumerate(zip(series.times, series.values, strict=True))
    }


def last_wins(files):
    return {
        (name, time): (str(value), relative)
        for file in files
        for name, rows in file.items()
        for time, value, relative in rows
    }


@given(files, st.randoms())
def test_imports_merge_and_can_be_undone_in_any_order(files, random):
    block = SampleBlock(month=date(1970, 1, 1), data=b"")
    standing = dict(enumerate(files))
    for stamp, file in standing.items():
        changed = blocks.merge(block, as_series(file), stamp)
        assert changed == (last_wins(files[: stamp + 1]) != last_wins(files[:stamp]))
    while standing:
        assert in_force(block) == last_wins(standing.values())
        stamp = random.choice(list(standing))
        blocks.withdraw(block, stamp)
        del standing[stamp]
    assert (block.data, block.overwritten) == (b"", b"")
