from pathlib import Path

import pgopt
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def twelve():
    return pgopt.read(ROOT / "examples/twelve.pg")


@pytest.fixture
def hard():
    """Zielonka's algorithm and priority promotion would take years."""
    return pgopt.generate("two-counters", 60)


@pytest.fixture
def random_games():
    return [pgopt.generate("random", 4 + seed % 30, 2 + seed % 11, 1, 3, seed=seed) for seed in range(60)]
