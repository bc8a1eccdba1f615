import io
import json

import pytest
from django.core.management import CommandError, call_command

from tests.factories import CHAIN, V_BELT


def calc(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "spec.json"
    path.write_text(text, encoding=encoding)
    out = io.StringIO()
    call_command("calc", str(path), stdout=out)
    return json.loads(out.getvalue())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_one_spec_gives_one_object_without_a_database(tmp_path, encoding):
    result = calc(tmp_path, json.dumps(V_BELT), encoding)
    assert result["count_required"] == 3  # Shigley's example 17-4
    assert result["stretch_m"] is None
    assert result["steps"]
    assert result["checks"]


def test_a_list_gives_a_list(tmp_path):
    assert [result["kind"] for result in calc(tmp_path, json.dumps([V_BELT, CHAIN]))] == ["v", "chain"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not valid JSON at line 1"),
        ("[3]", "spec 1: a spec is an object"),
        ('{"kind": "v", "kind": "flat"}', "kind is given twice"),
        (json.dumps([V_BELT, V_BELT | {"power": 10}]), "spec 2: power: “10” needs a unit"),
        (json.dumps(V_BELT | {"service_facter": 2}), "did you mean service_factor"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(tmp_path, text, cause):
    with pytest.raises(CommandError, match=rf"spec\.json.*{cause}"):
        calc(tmp_path, text)


def test_a_missing_file_is_named():
    with pytest.raises(CommandError, match=r"nowhere\.json: No such file"):
        call_command("calc", "nowhere.json")
