"""Roller chain, ANSI, B-series, heavy, stainless and double-pitch."""

from drives.chain.analysis import analyze
from drives.chain.layout import lay_out, pitch_sizes
from drives.chain.search import SEARCH
from drives.chain.service import ChainService, elongation_from, gauge_pitches
from drives.chain.sizes import parts
from drives.chain.spec import ChainSpec
from drives.kinds import Kind
from drives.worksheet import Worksheet

__all__ = ["KIND", "elongation_from", "gauge_pitches"]


def _stock_item(spec: ChainSpec) -> tuple[str, int]:
    lay_out(scrap := Worksheet(), spec)
    return f"{spec.chain.label} chain, {scrap.results['pitches']} pitches", 1


KIND = Kind(
    key="chain",
    label="Roller chain",
    spec=ChainSpec,
    analyze=analyze,
    service=ChainService,
    parts=parts,
    family=lambda spec: f"{spec.chain.size.label} chain",
    stock_item=_stock_item,
    sizes=pitch_sizes,
    search=SEARCH,
)
