"""What each rating method would give the same V-belt drive."""

from collections.abc import Iterator

from drives.analysis import Detail
from drives.belt.idlers import idler_factor
from drives.belt.layout import Layout
from drives.belt.rating import limits_passed
from drives.figures import figure
from drives.vbelt.spec import METHODS, VBeltSpec


def compare_methods(spec: VBeltSpec, layout: Layout) -> Iterator[Detail]:
    section = spec.section
    for method in dict.fromkeys([*(METHODS[key] for key in section.methods), spec.rated_by]):
        if spec.v_flat and not method.rates_v_flat:
            continue
        rated = idler_factor(len(spec.idlers)) * method.rating(
            section, layout.small, layout.large, layout.belt_speed, layout.wrap, layout.length, spec.v_flat
        )
        text = f"{figure(float(rated), 'power')} per belt, {figure(float(rated) * spec.count, 'power')} for the drive"
        at = method.nearest_rated(section, layout.small, layout.belt_speed)
        if limits_passed(layout, at, method.largest_serves_larger):
            text += ", estimated outside its published range"
        if method is spec.rated_by and spec.rated_power is None:
            text += " (used)" if spec.method else " (used: the default for this belt)"
        yield Detail("Ratings by method", method.label[0].upper() + method.label[1:], text)
