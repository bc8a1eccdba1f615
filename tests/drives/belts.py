"""The published belt examples, which other tests vary."""

import json
from pathlib import Path

EXAMPLES = {
    example["id"]: example
    for example in json.loads(Path(__file__).with_name("belt_examples.json").read_text())
}


def example(name, **changes):
    return {**EXAMPLES[name]["spec"], **changes}


def verdicts(analysis):
    return {check.name: check.verdict for check in analysis.checks}
