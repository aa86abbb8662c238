import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import blowup_fem as bf
from blowup_fem._keywords import Keys

BESSEL = 2.404825557695773
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
CIRCLE = np.column_stack([f(np.arange(200) * np.pi / 100) for f in (np.cos, np.sin)])


@pytest.mark.parametrize(
    ("make", "eigenvalue"),
    [
        (lambda: bf.Domain.interval(0, 1), np.pi**2),
        (lambda: bf.Domain.interval(np.array([0, 2])), np.pi**2 / 4),
        (lambda: bf.Domain.ellipse([1, 1], center=(5, 5), angle=30), BESSEL**2),
        (lambda: bf.Domain.ellipsoid(np.ones(3, dtype=np.float32)), np.pi**2),
        (lambda: bf.Domain.box([0, 0, 0], [1, 1, 1]), 3 * np.pi**2),
        (lambda: bf.Domain.polygon([[0, 0], [1, 0], [0, 1]]), 5 * np.pi**2),
        (lambda: bf.Domain.polytope([[1, 0, 1], [-1, 0, 0], [0, 1, 1], [0, -1, 0]]), 2 * np.pi**2),
        (lambda: bf.Domain.implicit("1 - x^2 - y^2"), BESSEL**2),
        (lambda: bf.Domain.points([*SQUARE[::2], [0.5, 0], *SQUARE[1::2]]), 2 * np.pi**2),
        (lambda: bf.Domain.points(CIRCLE, smooth=True), BESSEL**2),
    ],
)
def test_every_shape_has_its_first_eigenvalue_as_its_long_run_cost(make, eigenvalue):
    report = bf.solve(pickle.loads(pickle.dumps(make())), q=2, a=0).report
    assert report.ergodic_constant == pytest.approx(eigenvalue, rel=report.tolerance)


def test_a_mesh_file_is_read_once(tmp_path):
    (file := tmp_path / "square.obj").write_text("".join(f"v {x} {y} 0\n" for x, y in SQUARE) + "f 1 2 3 4\n")
    domain = bf.Domain.mesh(file.name)
    file.write_text(file.read_text().replace("v 1", "v 2"))
    with pytest.raises(bf.InputError, match="has changed"):
        pickle.loads(pickle.dumps(domain))
    file.unlink()
    assert bf.solve(domain, q=2, a=0, f="k", parameters={"k": 0}).resolve(
        parameters={"k": 1}
    ).report.ergodic_constant == pytest.approx(2 * np.pi**2 + 1)


def test_keywords_and_parameters_go_on_top_of_a_file(root, tmp_path):
    assert bf.solve(root / "examples/disc.toml")([0, 0]) == pytest.approx(35.514832)
    text = '[parameters]\nk = 1\n[domain]\nshape = "interval"\nbounds = [0, "k"]\n[equation]\nq = 2\na = 0\n'
    (tmp_path / "p.toml").write_text(text)
    solution = bf.solve("p.toml", parameters={"k": 2}, f=lambda p: 3)
    assert solution.report.ergodic_constant == pytest.approx(np.pi**2 / 4 + 3)


def test_a_domain_may_use_parameters():
    solution = bf.solve(bf.Domain.interval(0, "k"), q=2, a=0, parameters={"k": 2})
    assert solution.resolve(parameters={"k": 4}, keep_mesh=False).domain.measure == 4
    assert solution.domain.measure == 2


def test_the_keywords_are_those_of_the_manual(root):
    manual = (root / "docs/problem-file.md").read_text(encoding="utf-8").partition("## `[equation]`")[2]
    assert set(re.findall(r"^\| `(\w+)` \|", manual.partition("## `[[")[0], re.MULTILINE)) == set(Keys.__annotations__)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"q": 1}, "greater than 1"),
        ({"q": None}, "q is missing"),
        ({"parameters": {"sigma": 1}}, "no formula uses the parameter sigma"),
        ({"tolerence": 1}, "did you mean tolerance"),
        ({"f": "x +"}, 'f = "x \\+"'),
        ({"f": "1\n[solver]"}, "f = "),
        ({"f": 1j}, "f cannot be 1j"),
        ({"a": -1}, "a is "),
        ({"h": lambda s: s * s}, "h cannot be a callable"),
        ({"sigma": np.eye(3)}, "sigma"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"parameters": [1]}, "must be a dict"),
    ],
)
def test_bad_input_names_its_cause(keys, message):
    with pytest.raises(bf.InputError, match=message):
        bf.solve(bf.Domain.ellipse([1, 1]), **{"q": 2, "a": 1, **keys})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bf.Domain.ellipse([1, -1]), "semi_axes"),
        (lambda: bf.Domain.mesh("none.msh"), "none.msh"),
        (lambda: bf.Domain.points([[0, 0], [1, np.nan]]), "row 1"),
        (lambda: bf.Domain.points([[0, 0], [1]]), "rows of one length"),
        (lambda: bf.load("none.blowup"), "none.blowup"),
    ],
)
def test_a_bad_domain_or_file_is_a_value_error(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_missed_tolerance_holds_the_best_solution():
    with pytest.raises(bf.ToleranceError, match="above the tolerance") as caught:
        bf.solve(bf.Domain.ellipse([1, 1]), q=2, a=0, order=2, mesh_size=0.5, tolerance=1e-9)
    report = pickle.loads(pickle.dumps(caught.value)).solution.report
    assert not report.converged
    assert report.ergodic_constant == pytest.approx(BESSEL**2, rel=1e-2)


def test_the_monotone_iterates_rise(root):
    solution = bf.solve(root / "examples/disc.toml", method="monotone", tolerance=1e-3, iterates=True)
    centre = [iterate([0, 0]) for iterate in solution.iterates.values()]
    assert len(centre) > 5
    assert np.all(np.diff(centre) > 0)
    assert centre[-1] == pytest.approx(35.514832, rel=2e-3)


def test_solving_again_is_smooth_in_a_parameter():
    # The derivative of λ by k is the mean of x² under 2 cos²(πx).
    first = bf.solve(bf.Domain.interval(-0.5, 0.5), q=2, a=0, f="k * x^2", parameters={"k": 1})
    low, high = (first.resolve(parameters={"k": k}).report for k in (-1e-6, 1e-6))
    assert low.unknowns == high.unknowns == first.report.unknowns
    slope = (high.ergodic_constant - low.ergodic_constant) / 2e-6
    assert slope == pytest.approx(1 / 12 - 0.5 / np.pi**2, rel=1e-5)


def test_a_sweep_goes_on_past_a_value_that_fails():
    sweep = bf.sweep(bf.Domain.interval(0, 1), {"sigma": np.array([1, 0, 2]), "k": [0, 1]}, q=2, a=0, f="k", at=[0.5])
    costs = [solution and solution.report.ergodic_constant for solution in sweep.solutions]
    assert costs[1] is None
    assert "sigma" in sweep.rows[1].error
    assert_allclose([costs[k] for k in (0, 2, 3)], np.pi**2 * np.array([0.25, 4, 0.25]) + [0, 0, 1], rtol=1e-6)
    assert sweep.columns["sigma"] == [1, 0, 2, 1, 0, 2]
    with pytest.raises(bf.InputError, match="sigm is to vary"):
        bf.sweep(bf.Domain.interval(0, 1), {"sigm": [1, 2]}, q=2, a=0)


def test_walls_take_conditions_groups_and_callables(root):
    disc = bf.Domain.ellipse([1, 1])
    door = bf.solve(
        disc, q=2, a=0, walls=[bf.Wall("exit", where="x > 0.5", cost=lambda p: 1 + 0 * p.x)], tolerance=1e-4
    )
    assert pickle.loads(pickle.dumps(door))([[0, 0], [1, 0]]) == pytest.approx([1 + np.log(3), 1], rel=1e-4)
    assert sorted(wall.kind for wall in door.report.walls) == ["constraint", "exit"]
    assert door.resolve(walls=[bf.Wall("exit", where="x > 0.5", cost=2)])([0, 0]) == pytest.approx(
        2 + np.log(3), rel=1e-4
    )
    door.plot()
    room = bf.Domain.mesh(root / "tests/data/walls/room.msh")
    solution = bf.solve(room, q=2, a=0, walls=[bf.Wall("exit", name="door")], tolerance=1e-4)
    assert solution([0.5, 0.5]) == pytest.approx(np.log(8), rel=1e-4)
    with pytest.raises(bf.InputError, match="there are: door"):
        bf.solve(room, q=2, a=0, walls=[bf.Wall("exit", name="window")])


def test_holes_are_cut_one_by_one_and_pickled():
    disc = bf.Domain.ellipse([2, 2])
    ring = pickle.loads(pickle.dumps(disc.without(bf.Domain.ellipse([1, 1]))))
    # A root of the cross product of Bessel functions.
    solution = bf.solve(ring, q=2, a=0)
    assert solution.report.ergodic_constant == pytest.approx(9.7533221248, rel=1e-6)
    assert pickle.loads(pickle.dumps(solution))([0, 1.3]) == solution([0, 1.3])
    assert ring.contains([[0, 0], [1.5, 0]]).tolist() == [False, True] and disc.contains([0, 0])
    solution.plot()
    notched = ring.without(bf.Domain.points([[1.2, 0], [1.8, 0], [1.5, 0.1], [1.5, 0.4]]))
    assert notched.measure == pytest.approx(3 * np.pi - 0.075)
    sized = disc.without(bf.Domain.ellipse(["size", "size"]))
    assert bf.solve(sized, q=2, a=0, parameters={"size": 1})([0, 1.3]) == solution([0, 1.3])
    with pytest.raises(bf.InputError, match="hole 2 touches or crosses hole 1"):
        ring.without(bf.Domain.box([0.5, 0], [1.5, 0.2]))
