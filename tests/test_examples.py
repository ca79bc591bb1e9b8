"""The examples in the package's docstrings run, and print what they say."""

import doctest
import importlib

import pytest

from tests.support.cli import ROOT

SOURCES = sorted(path for path in (ROOT / "thermoscore").rglob("*.py") if ">>> " in path.read_text())
MODULES = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in SOURCES]


@pytest.mark.parametrize("name", MODULES)
def test_each_example_runs(name):
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert attempted and not failed
