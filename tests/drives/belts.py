"""The published belt examples, which other tests vary."""

import json
from pathlib import Path

import pytest

from drives import SpecError, analyze
from drives.figures import localize

EXAMPLES = {
    example["id"]: example
    for example in json.loads(Path(__file__).with_name("belt_examples.json").read_text())
}


def example(name, **changes):
    return {**EXAMPLES[name]["spec"], **changes}


def verdicts(analysis):
    return {check.name: check.verdict for check in analysis.checks}


def refusal(spec):
    """The fields at fault, and their messages in SI."""
    with pytest.raises(SpecError) as caught:
        analyze(spec)
    return {field: localize(message) for field, message in caught.value.problems.items()}


def warnings_of(analysis):
    return " | ".join(map(localize, analysis.warnings))


def details_of(analysis, system="si"):
    return {detail.name: localize(detail.text, system) for detail in analysis.details}


def assumed(analysis, basis):
    return " | ".join(localize(note.text) for note in analysis.assumptions if note.basis == basis)


def step_value(analysis, symbol):
    return next(step.value for step in analysis.steps if step.symbol == symbol)


ROUND = {
    "kind": "round",
    "part": "urethane 1/2 in",
    "driver_diameter": "4 in",
    "driven_diameter": "8 in",
    "center_distance": "24 in",
    "speed": "1000 rpm",
    "power": "0.5 hp",
}
# One sound drive of each kind and method.
DRIVES = {
    "flat": example("flat-17-5"),
    "leather": example("flat-17-5", part="leather 2 ply 20/64", power="5 hp"),
    "crossed": example("flat-17-5", layout="crossed"),
    "round": ROUND,
    "metal": example("metal-17-14"),
    "shigley": example("v-si-example"),
    "rma": example("v-rma-fan"),
    "narrow": example("v-rma-narrow"),
    "gb": example("v-gb-lathe"),
    "wedge": example("v-wedge-fan"),
    "timing": example("timing-h"),
    "htd": example("timing-8m-tension", power="7 kW"),
}
