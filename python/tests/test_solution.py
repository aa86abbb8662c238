import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.linalg import spsolve

import blowup_fem as bf

K = np.pi / np.array([4, 2])
POINTS = np.random.default_rng(0).uniform(-0.9, 0.9, (4, 5, 2)) * [2, 1]


def test_arrays_of_any_shape_get_the_exact_values(box):
    probe = box.probe(POINTS)
    assert_allclose(box(POINTS), -np.log(np.cos(K * POINTS)).sum(axis=-1), atol=1e-6)
    assert_allclose(probe.gradient, K * np.tan(K * POINTS), atol=1e-4)
    assert_allclose(probe.drift, -2 * probe.gradient)
    assert_allclose(probe.running_cost, (probe.gradient**2).sum(axis=-1))
    assert_allclose(box.density(POINTS), (np.cos(K * POINTS) ** 2).prod(axis=-1) / 2, atol=1e-4)
    assert probe.covered.all()
    assert not box.probe([1.9999, 0]).covered
    assert isinstance(box([0, 0]), float)
    assert box([]).shape == (0,)


def test_a_point_outside_is_an_error_or_nan(box):
    with pytest.raises(bf.InputError, match=r"\(3, 0\) is outside"):
        box([[0, 0], [3, 0]])
    with pytest.raises(bf.InputError, match=r"must be \(..., 2\)"):
        box([0, 0, 0])
    assert np.isnan(box([[0, 0], [3, 0], [np.nan, 0]], outside="nan")).tolist() == [False, True, True]
    assert box.density([3, 0]) == 0


def test_the_report_has_the_names_of_the_command(box):
    assert box.report.ergodic_constant == pytest.approx((K**2).sum())
    assert box.report.error_parts.truncation == box.report["error_parts"]["truncation"]
    assert box.report.bracket is None
    assert not hasattr(box.report, "eror_estimate")
    assert box._repr_html_().startswith("<pre>")


def test_verify_and_simulate_agree_with_the_theory(root, tmp_path):
    disc = bf.solve(root / "examples/disc.toml")
    assert disc.verify("disc.html").fitted_gamma == pytest.approx(1.5, rel=1e-2)
    assert "<svg" in (tmp_path / "disc.html").read_text(encoding="utf-8")
    best = disc.simulate([0, 0], paths=1e3, samples=2)
    assert best.cost == pytest.approx(35.5148, abs=4 * best.standard_error)
    assert [disc.domain.contains(path.at).all() for path in best.samples] == [True, True]
    assert disc.simulate([0, 0], paths=50, policy=[0, "0"]).exits > 25


def test_the_matrices_are_those_of_the_discrete_equation():
    first = bf.solve(bf.Domain.polygon([[0, 0], [2, 0], [0.5, 1]]), q=2, a=1, tolerance=1e-4)
    parts = first.matrices()
    assert np.abs(spsolve(parts.jacobian, parts.residual)).max() < 1e-4 * np.abs(parts.unknowns).max()
    # With a = 1, one more of f is one more of u.
    constant = np.eye(1, len(parts.unknowns), parts.pin)[0]
    assert_allclose(parts.jacobian @ constant, parts.mass @ constant, atol=1e-12)
    w = np.where(constant == 1, parts.pinned, parts.unknowns)
    assert_allclose(parts.unknowns[parts.pin] + parts.factor * w, first(parts.nodes), rtol=1e-6)


def test_the_grid_reaches_pyvista(box):
    grid = box.to_pyvista()
    assert_allclose(grid["u"], -np.log(np.cos(K * grid.points[:, :2])).sum(axis=-1), atol=1e-4)
    with pytest.raises(OSError, match="o such"):
        box.write_vtk("missing/u.vtu")


@pytest.mark.parametrize("field", ["u", "density", "running_cost", "speed"])
@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_a_plot_has_named_axes_and_a_colour_bar(field, dimension):
    names = ["nuts", "bolts", "nails"][:dimension]
    domain = bf.Domain.box([0] * dimension, [1] * dimension, axes=names)
    ax = bf.solve(domain, q=2, a=0).plot(field)
    ax.figure.canvas.draw()
    assert [getattr(ax, f"get_{axis}label")() for axis in "xyz"[:dimension]] == names
    assert len(ax.figure.axes) == min(dimension, 2)


def test_the_interior_has_its_share_of_the_colours_despite_a_steep_blow_up():
    solution = bf.solve(bf.Domain.ellipsoid([1, 1, 1]), q=1.2, a=1)
    colours = solution.plot(slice={"z": 0.2}).collections[0].norm
    assert colours(solution([0.6, 0, 0.2])) - colours(solution([0, 0, 0.2])) > 0.1


def test_the_columns_of_a_table_are_found_by_name(box):
    class Table(dict):
        columns = ("bolts", "week", "nuts")

        def __getitem__(self, names):
            return np.column_stack([self.get(name) for name in names])

    assert box(Table(bolts=[0.2], week=[1], nuts=[0.7])) == box([[0.7, 0.2]])
