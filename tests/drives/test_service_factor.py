import itertools

import pytest

from drives import SpecError
from drives.service_factor import factor_table


@pytest.mark.parametrize(
    ("kind", "method", "answers", "factor"),
    [
        ("v", "gb", {"driver": "soft", "load": "small", "hours": "10-16"}, 1.2),  # the GB lathe
        ("v", "gb", {"driver": "heavy", "load": "very large", "hours": "over 16"}, 1.8),
        ("v", "", {"driver": "normal", "load": "uniform", "hours": "under 10"}, 1.0),
        ("V", "rma", {"driver": "High", "load": "heavy shock", "hours": "10-16"}, 1.65),
        ("flat", "", {"driver": "normal", "load": "light shock", "hours": "over 16"}, 1.3),
        ("chain", "", {"driver": "motor", "load": "moderate shock"}, 1.3),
        ("chain", "", {"driver": "engine", "load": "heavy shock"}, 1.7),
    ],
)
def test_published_factors(kind, method, answers, factor):
    table = factor_table(kind, method)
    assert table.choose(answers) == (factor, table.source)


@pytest.mark.parametrize(("kind", "method"), [("v", ""), ("v", "gb"), ("chain", "")])
def test_every_offered_answer_has_a_factor_that_rises_with_the_load(kind, method):
    table = factor_table(kind, method)
    choices = {question.name: question.choices for question in table.questions}
    loads = choices.pop("load")
    for others in itertools.product(*choices.values()):
        answers = dict(zip(choices, others, strict=True))
        factors = [table.choose(answers | {"load": load}).value for load in loads]
        assert factors == sorted(set(factors))


def test_missing_answers_are_named():
    with pytest.raises(SpecError) as caught:
        factor_table("v").choose({"driver": "normal", "load": "wild"})
    assert set(caught.value.problems) == {"load", "hours"}


def test_kinds_without_a_table():
    assert factor_table("rope") is factor_table("timing") is None
