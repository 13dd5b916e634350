"""Tests that need a program from outside Python skip without it, except in CI."""

import os
import shutil

import pytest


def require_tool(name):
    path = shutil.which(name)
    if path is None and os.environ.get("EXTREMAL_REQUIRE_TOOLS"):
        pytest.fail(f"{name} is not installed")
    if path is None:
        pytest.skip(f"{name} is not installed")
    return path
