"""Opens blowup's output with VTK and with meshio, and compares VTK's own interpolation with blowup's values."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import meshio
import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = ROOT / "tests/data/reference"
SIMPLEX = ["--set", "domain.halfspaces=[[-1,0,0,1],[0,-1,0,1],[0,0,-1,1],[1,1,1,1]]", "--set", "solver.tolerance=3e-2"]


def blowup(*arguments: object) -> Any:
    command = [sys.argv[1], *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def read(path: Path) -> Any:
    reader = vtk.vtkUnstructuredGridReader() if path.suffix == ".vtk" else vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def probe(grid: Any, points: Any, search_all_cells: bool = False) -> Any:
    """By default VTK looks only around the nearest point, which a lattice of slanted cells defeats."""
    holder, where = vtk.vtkPoints(), vtk.vtkPolyData()
    holder.SetData(numpy_to_vtk(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))), deep=True))
    where.SetPoints(holder)
    probing = vtk.vtkProbeFilter()
    probing.SetInputData(where)
    probing.SetSourceData(grid)
    if search_all_cells:
        probing.SetCellLocator(vtk.vtkStaticCellLocator())
    probing.Update()
    return vtk_to_numpy(probing.GetOutput().GetPointData().GetArray("u"))


def interpolate(grid: Any, reach: list[float]) -> tuple[Any, Any]:
    """Points inside the cells and u there, by VTK's shape functions. Its probe only approximates a curved cell."""
    random, values = np.random.default_rng(2), vtk_to_numpy(grid.GetPointData().GetArray("u"))
    points, found = [], []
    for number in random.integers(grid.GetNumberOfCells(), size=400).tolist():
        cell, point = grid.GetCell(number), [0.0] * 3
        weights = [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(vtk.reference(0), random.uniform(size=3).tolist(), point, weights)
        if np.linalg.norm(np.divide(point[: len(reach)], reach)) < 1:
            points.append(point[: len(reach)])
            found.append(sum(weight * values[cell.GetPointId(k)] for k, weight in enumerate(weights)))
    return np.array(points), np.array(found)


def sizes(grid: Any, dimension: int) -> Any:
    measuring = vtk.vtkCellSizeFilter()
    measuring.SetInputData(grid)
    measuring.Update()
    return vtk_to_numpy(measuring.GetOutput().GetCellData().GetArray(["Length", "Area", "Volume"][dimension - 1]))


def check(problem: Path, out: Path, reach: list[float], limit: float, *options: str, near_wall: bool = False) -> None:
    """Probes at random in the ellipsoid with the semi-axes `reach`, or in its outer twentieth."""
    random = np.random.default_rng(1)
    directions = random.normal(size=(200, len(reach)))
    radii = random.uniform(0.9 if near_wall else 0.1, 1, (200, 1)) ** 0.5
    points = directions / np.linalg.norm(directions, axis=1)[:, None] * radii * reach
    blowup("solve", problem, "--out", out, *options)
    # meshio reads Lagrange cells only from XML.
    grid, other = read(out), None if "lagrange" in options and out.suffix == ".vtk" else meshio.read(out)
    points, theirs = (
        interpolate(grid, reach)
        if "lagrange" in options
        else (points, probe(grid, points, near_wall or len(reach) > 2))
    )
    places = [word for point in points.tolist() for word in ("--at", ",".join(map(repr, point)))]
    ours = np.array([found["u"] for found in blowup("solve", problem, "--no-output", *places, *options)["probes"]])
    for name, components in (("u", 1), ("gradient", 3), ("drift", 3), ("density", 1), ("u_scaled", 1)):
        values = vtk_to_numpy(grid.GetPointData().GetArray(name))
        assert values.dtype == np.float64 and values.size == components * grid.GetNumberOfPoints(), name
        assert np.isfinite(values).all(), name
        assert other is None or np.array_equal(values.ravel(), other.point_data[name].ravel()), name
    assert grid.GetPointData().GetScalars().GetName() == "u_scaled"
    assert "lagrange" in options or sizes(grid, len(reach)).min() > 0, "a cell is inside out"
    error = np.abs(theirs / ours - 1).max()
    print(f"{problem.stem} {out.suffix} {' '.join(options[:2])}: {grid.GetNumberOfPoints()} points, error {error:.1e}")
    assert error < limit


def check_other_outputs(folder: Path) -> None:
    disc = ROOT / "examples/disc.toml"
    blowup("solve", disc, "--set", "solver.method=monotone", "--iterates", folder / "a&b.pvd", "--no-output")
    frames = [read(folder / entry.attrib["file"]) for entry in ElementTree.parse(folder / "a&b.pvd").iter("DataSet")]
    centre = [probe(frame, np.zeros((1, 2)))[0] for frame in frames]
    assert len(centre) > 20 and centre == sorted(centre) and abs(centre[-1] / 35.51483228 - 1) < 1e-5, centre

    blowup("solve", ROOT / "examples/stadium.toml", "--cells", "input", "--out", folder / "own.vtu")
    own, source = meshio.read(folder / "own.vtu"), meshio.read(ROOT / "meshes/stadium.msh", file_format="gmsh")
    assert np.array_equal(own.points, source.points) and np.isfinite(own.point_data["u"]).all()
    distance = 1 - np.hypot(np.maximum(np.abs(own.points[:, 0]) - 1, 0), own.points[:, 1])
    assert np.array_equal(own.point_data["on_boundary"].ravel() == 1, distance < 1e-9)

    blowup("mesh", disc, "--out", folder / "mesh.vtu")
    assert abs(sizes(read(folder / "mesh.vtu"), 2).sum() / np.pi - 1) < 0.02


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        xml, legacy, simplex = (Path(scratch) / name for name in ("out.vtu", "out.vtk", "simplex.toml"))
        check(REFERENCE / "interval-power.toml", xml, [0.95], 1e-3)
        check(REFERENCE / "disc-steep.toml", xml, [0.94, 0.94], 2e-3)
        check(REFERENCE / "square.toml", xml, [0.95, 0.95], 2e-3)
        check(REFERENCE / "square.toml", xml, [0.99, 0.99], 2e-3, near_wall=True)
        check(REFERENCE / "ellipse.toml", xml, [1.99, 0.99], 2e-3, near_wall=True)
        check(REFERENCE / "ball-power.toml", xml, [0.9] * 3, 4.5e-3)
        assert xml.stat().st_size < 15e6
        simplex.write_text("[domain]\nshape = 'polytope'\n[equation]\nq = 2\na = 1\n")
        check(simplex, xml, [0.4] * 3, 1e-2, *SIMPLEX)
        for out in (xml, legacy):
            check(REFERENCE / "ellipse.toml", out, [1.88, 0.94], 2e-3)
            assert out == legacy or xml.stat().st_size < 4e6
            check(REFERENCE / "ellipse.toml", out, [1.88, 0.94], 1e-3, "--cells", "lagrange")
            check(REFERENCE / "ball-power.toml", out, [0.9] * 3, 1e-3, "--cells", "lagrange")
        check_other_outputs(Path(scratch))


if __name__ == "__main__":
    main()
