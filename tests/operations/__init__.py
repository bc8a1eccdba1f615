import pytest

pytest.register_assert_rewrite("tests.operations.installation", "tests.operations.trials.plant")
