"""The networks from the literature with their known answers, and the real topologies."""

import json
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
EXPECTED = json.loads((ROOT / "tests/data/expected.json").read_text())
TOPOLOGIES = ROOT.parent / "shared/topologies"

needs_topologies = pytest.mark.skipif(not TOPOLOGIES.exists(), reason="../shared is absent")


def example(name):
    return str(ROOT / "examples" / f"{name}.toml")


def cases_with(key):
    return [name for name, values in EXPECTED.items() if key in values]


def as_sets(lists):
    return sorted(sorted(parts) for parts in lists)
