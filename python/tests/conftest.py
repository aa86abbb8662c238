from pathlib import Path

import matplotlib
import pytest

import blowup_fem as bf

matplotlib.use("Agg")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    from matplotlib import pyplot

    monkeypatch.chdir(tmp_path)
    yield
    pyplot.close("all")


@pytest.fixture(scope="session")
def box():
    """u = −ln(cos(πx/4) cos(πy/2)), with λ = 5π²/16."""
    return bf.solve(bf.Domain.box([-2, -1], [2, 1], axes=["nuts", "bolts"]), q=2, a=0)
