import gc

import flint
import mpmath
import pytest
from hypothesis import HealthCheck, settings

# SymPy makes so many small objects that collecting them at Python's usual pace is slow.
gc.set_threshold(50_000, 20, 100)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def global_state_is_left_alone():
    before = mpmath.mp.prec, flint.ctx.prec, flint.ctx.cap
    yield
    assert (mpmath.mp.prec, flint.ctx.prec, flint.ctx.cap) == before
