import json

import pytest


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


@pytest.fixture
def validate(run):
    """The exit status and the JSON report."""

    def validate(*arguments):
        status, out, err = run("validate", "--json", *arguments)
        assert out, err
        return status, json.loads(out)

    return validate


@pytest.fixture
def steps(write):
    """1/(s^2+s+1) overshoots by 16.3033534822% at t = 3.6275987285; 1/(s+1) doesn't."""
    return write("problems.csv", "id,num,den\nsecond,1,1 1 1\nfirst,1,1 1\n")
