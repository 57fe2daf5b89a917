import brian2
import numpy as np
import pytest


@pytest.fixture(autouse=True)
def fresh_brian():
    brian2.prefs.codegen.target = "numpy"  # which needs no compiler
    brian2.start_scope()
    brian2.seed(1)
    with np.printoptions(threshold=2, edgeitems=1):  # Brian's exprel prints its argument at every step, for a message that it may need
        yield
