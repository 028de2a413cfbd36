import flint
import mpmath
import pytest
from hypothesis import HealthCheck, settings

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
