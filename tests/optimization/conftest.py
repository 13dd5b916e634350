import pytest

from extremal.numbers.precision import working_precision


@pytest.fixture
def precision():
    with working_precision(192):
        yield
