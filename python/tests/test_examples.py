import re
import runpy
from pathlib import Path

import numpy as np
import pytest


def run(root, name):
    names = runpy.run_path(str(root / "examples/python" / f"{name}.py"))
    with open(f"{name.replace('_', '-')}.png", "rb") as picture:
        assert picture.read(4) == b"\x89PNG"
    return names


def test_the_papers_disc(root):
    assert run(root, "disc")["solution"]([0, 0]) == pytest.approx(35.514832)


def test_the_ellipse_of_the_readme(root):
    assert run(root, "ellipse")["solution"]([0, 0]) == pytest.approx(19.297745)


def test_calibration_recovers_the_parameters(root):
    names = run(root, "calibration")
    assert np.all(np.abs(names["found"] - [12, 0.8]) < 3 * names["errors"])
    assert np.all(names["errors"] < 0.03 * names["found"])


def test_the_mean_field_game_has_its_exact_answer(root):
    names = run(root, "mean_field_game")
    assert names["line"].report.ergodic_constant == pytest.approx(20.625557454, rel=1e-6)
    assert names["line"].density(0.5) == pytest.approx(1.841439470, rel=1e-6)
    assert names["crowded"].report.resting_state.at[0] < names["alone"].report.resting_state.at[0]


def test_the_buffer_pays_its_price_at_the_margin(root):
    assert run(root, "buffer")["solutions"]["disposal at 3"].probe(100).gradient == pytest.approx([3], rel=1e-4)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_code_runs(root, page):
    blocks = re.findall(r"```python\n(.*?)```", (root / page).read_text(encoding="utf-8"), re.DOTALL)
    Path("page.py").write_text("\n".join(blocks), encoding="utf-8")
    assert runpy.run_path("page.py")["solution"].report.converged


def test_the_yard_has_its_least_cost_on_the_target(root):
    report = run(root, "yard")["solution"].report
    assert np.hypot(*(np.array(report.resting_state.at) - [5.1, 1.2])) == pytest.approx(0.3)
