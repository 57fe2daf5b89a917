import brian2
import pytest


@pytest.fixture(autouse=True)
def fresh_brian():
    brian2.prefs.codegen.target = "numpy"  # which needs no compiler
    brian2.start_scope()
    brian2.seed(1)
