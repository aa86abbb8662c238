import multiprocessing
import os
import signal
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import blowup_fem as bf

SLOW = {"q": 1.5, "a": 1, "f": "x + y * z", "tolerance": 1e-9}


def cost(length):
    return bf.solve(bf.Domain.interval(0, length), q=2, a=0, f=lambda p: 0 * p.x).report.ergodic_constant


def test_ctrl_c_ends_a_solve_while_other_threads_run():
    solving = threading.Event()
    threading.Thread(target=lambda: solving.wait() and os.kill(os.getpid(), signal.SIGINT), daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        bf.solve(bf.Domain.ellipsoid([1, 2, 3]), progress=lambda status: status and solving.set(), **SLOW)
    assert cost(1) == pytest.approx(9.8696044)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_threads_and_forked_children_solve_side_by_side():
    expected = [cost(1) / length**2 for length in range(1, 7)]
    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(cost, range(1, 7))) == pytest.approx(expected)
    with multiprocessing.get_context("fork").Pool(2) as children:
        assert children.map_async(cost, range(1, 7)).get(60) == pytest.approx(expected)


def test_the_command_is_installed(root):
    command = [os.path.join(sysconfig.get_path("scripts"), "blowup"), "solve", "--no-output"]
    done = subprocess.run(
        [*command, root / "examples/disc.toml", "--at", "0,0"], capture_output=True, check=False, text=True
    )
    assert done.returncode == 0
    assert "35.5148" in done.stdout
    assert subprocess.run([*command, "none.toml"], capture_output=True, check=False).returncode == 2


def test_numpy_is_all_that_a_solve_needs():
    script = """
import sys
sys.modules.update(matplotlib=None, scipy=None, pyvista=None, typing_extensions=None)
import blowup_fem as bf
bf.solve(bf.Domain.interval(0, 1), q=2, a=0).plot()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False, text=True)
    assert done.stderr.endswith("plot() needs matplotlib: pip install matplotlib\n")
