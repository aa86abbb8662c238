"""Has Gmsh, VTK and meshio write the files under tests/data/files. A folder's name is the shape of every file in it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import gmsh
import meshio
import vtk

FOLDER = Path(__file__).resolve().parent.parent / "tests/data/files"


def target(name: str) -> str:
    (FOLDER / name).parent.mkdir(exist_ok=True)
    return str(FOLDER / name)


def with_gmsh(
    name: str,
    draw: Callable[[Any], object],
    dimension: int,
    groups: dict[str, tuple[int, list[int]]] | None = None,
    **options: float,
) -> None:
    """`Fine` is the number of points, counted from the last, at which the cells are smaller."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    draw(gmsh.model.occ)
    gmsh.model.occ.synchronize()
    for group, (group_dimension, tags) in (groups or {}).items():
        gmsh.model.addPhysicalGroup(group_dimension, tags, name=group)
    points, size = gmsh.model.getEntities(0), options.pop("MeshSizeMax", 2)
    gmsh.model.mesh.setSize(points, size)
    gmsh.model.mesh.setSize(points[len(points) - int(options.pop("Fine", 0)) :], 0.4)
    partitions = int(options.pop("Partitions", 0))
    for option, value in {**options, "MeshSizeMax": size}.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(dimension)
    if partitions:
        gmsh.model.mesh.partition(partitions)
    gmsh.write(target(name))
    gmsh.finalize()


def rectangle(occ: Any) -> object:
    return occ.addRectangle(0, 0, 0, 2, 1)


def box(occ: Any) -> object:
    return occ.addBox(0, 0, 0, 2, 1, 1)


def two_squares(occ: Any) -> object:
    return [occ.addRectangle(x, 0, 0, 1, 1) for x in (0, 1)]


def two_cubes(occ: Any) -> object:
    return [occ.addBox(x, 0, 0, 1, 1, 1) for x in (0, 1)]


def fused_squares(occ: Any) -> None:
    two_squares(occ)
    occ.removeAllDuplicates()


def fused_cubes(occ: Any) -> None:
    two_cubes(occ)
    occ.removeAllDuplicates()


def disc(occ: Any) -> object:
    return occ.addDisk(0, 0, 0, 1, 1)


def ball(occ: Any) -> object:
    return occ.addSphere(0, 0, 0, 1)


def turned_box(occ: Any) -> None:
    occ.rotate([(3, box(occ))], 0, 0, 0, 1, 2, 3, 0.7)


def upright(occ: Any) -> None:
    occ.rotate([(2, rectangle(occ))], 0, 0, 0, 1, 0, 0, 1.5707963267948966)


def holed_plate(occ: Any) -> None:
    occ.cut([(2, rectangle(occ))], [(2, occ.addDisk(1, 0.5, 0, 0.2, 0.2))])


def drilled_sheet(occ: Any) -> None:
    occ.cut([(3, occ.addBox(0, 0, 0, 2, 1, 1e-3))], [(3, occ.addBox(0.9, 0.4, -1, 0.1, 0.1, 2))])


def gmsh_files() -> None:
    with_gmsh("rectangle/unfused-unlike.msh", two_squares, 2, Fine=4)
    with_gmsh("rectangle/unfused-quadratic.msh", two_squares, 2, Fine=4, ElementOrder=2, Binary=1)
    with_gmsh("rectangle/upright.msh", upright, 2)
    with_gmsh("rectangle/outline-2.2.msh", rectangle, 1, {"wall": (1, [1, 2, 3, 4])}, MshFileVersion=2.2)
    with_gmsh("rectangle/outline-of-two.msh", fused_squares, 1)
    with_gmsh("box/surface-of-two.msh", fused_cubes, 2, Binary=1)
    with_gmsh("rectangle/outline.vtk", rectangle, 1)
    with_gmsh("rectangle/outline.mesh", rectangle, 1)
    with_gmsh("rectangle/flat.stl", rectangle, 2)
    groups = {"door": (1, [2]), "long walls": (1, [1, 3]), "floor": (2, [1])}
    with_gmsh("rectangle/groups-4.1.msh", rectangle, 2, groups, Binary=1)
    with_gmsh("rectangle/groups-2.2.msh", rectangle, 2, groups, MshFileVersion=2.2, Binary=1)
    with_gmsh("rectangle/groups-partitioned.msh", rectangle, 2, groups, Partitions=2, MeshSizeMax=0.7)
    with_gmsh("box/unfused-unlike.msh", two_cubes, 3, Fine=8, Binary=1)
    with_gmsh("box/two-bodies.stl", two_cubes, 2, Binary=1)
    with_gmsh("box/two-unlike-bodies.stl", two_cubes, 2, Fine=8, Binary=1)
    with_gmsh("box/binary.stl", box, 2, Binary=1)
    with_gmsh("box/solids.stl", box, 2, StlOneSolidPerSurface=1)
    with_gmsh("box/surface-cubic.msh", box, 2, ElementOrder=3, Binary=1)
    with_gmsh("box/surface-quadrilaterals.mesh", box, 2, RecombineAll=1)
    with_gmsh("turned-box/binary.stl", turned_box, 2, Binary=1, MeshSizeMax=0.5)
    with_gmsh("disc/outline-cubic.msh", disc, 1, ElementOrder=3, MeshSizeMax=0.5)
    with_gmsh("disc/quadratic.mesh", disc, 2, ElementOrder=2, MeshSizeMax=0.5)
    with_gmsh("disc/cubic.mesh", disc, 2, ElementOrder=3, MeshSizeMax=0.5)
    incomplete: dict[str, Any] = {"ElementOrder": 3, "SecondOrderIncomplete": 1, "MeshSizeMax": 0.5, "Binary": 1}
    with_gmsh("disc/incomplete-quadrilaterals.msh", disc, 2, RecombineAll=1, **incomplete)
    with_gmsh("ball/surface.msh", ball, 2, ElementOrder=2, MeshSizeMax=0.7, Binary=1)
    with_gmsh("ball/surface-quadrilaterals.msh", ball, 2, ElementOrder=2, MeshSizeMax=0.6, RecombineAll=1, Binary=1)
    with_gmsh("ball/quadratic.mesh", ball, 3, ElementOrder=2, MeshSizeMax=0.7)
    with_gmsh("unfit/one-face-saved.msh", box, 3, {"floor": (2, [5])})
    with_gmsh("unfit/five-faces-saved.msh", box, 3, {"walls": (2, [1, 2, 3, 4, 5])}, MshFileVersion=2.2)
    with_gmsh("unfit/only-the-hole-saved.msh", holed_plate, 2, {"pillar": (1, [5])})
    with_gmsh("unfit/one-side-saved-2.2.msh", rectangle, 2, {"bottom": (1, [1])}, MshFileVersion=2.2)
    with_gmsh("unfit/one-part-saved.msh", two_squares, 2, {"left": (2, [1])})
    with_gmsh("unfit/holed.msh", holed_plate, 2, {"pillar": (1, [5]), "floor": (2, [1])})
    with_gmsh("unfit/drilled-sheet.stl", drilled_sheet, 2, Binary=1)


def with_vtk(name: str, data: Any, *calls: str) -> None:
    is_grid = data.IsA("vtkUnstructuredGrid")
    writer = {
        ".vtk": vtk.vtkUnstructuredGridWriter if is_grid else vtk.vtkPolyDataWriter,
        ".vtu": vtk.vtkXMLUnstructuredGridWriter,
        ".vtp": vtk.vtkXMLPolyDataWriter,
        ".obj": vtk.vtkOBJWriter,
        ".stl": vtk.vtkSTLWriter,
    }[Path(name).suffix]()
    writer.SetInputData(data)
    writer.SetFileName(target(name))
    for call in calls:
        getattr(writer, call)()
    writer.Write()


def output(algorithm: Any, data: Any = None) -> Any:
    if data is not None:
        algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def block(cell_type: int, order: int = 1, complete: bool = False) -> Any:
    """Two unit squares or cubes, side by side."""
    source = vtk.vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetCellOrder(order)
    source.SetCompleteQuadraticSimplicialElements(complete)
    source.SetBlocksDimensions(2, 1, 1)
    grid = output(source)
    grid.GetPointData().Initialize()
    return grid


def vtk_files() -> None:
    for cell_type, order in ((69, 4), (70, 2), (70, 5), (76, 2)):
        with_vtk(f"rectangle/type-{cell_type}-order-{order}.vtu", block(cell_type, order))
    for cell_type, order in ((15, 1), (16, 1), (37, 2), (71, 3), (72, 3), (73, 2), (73, 3), (79, 2)):
        with_vtk(f"box/type-{cell_type}-order-{order}.vtu", block(cell_type, order))
    for cell_type in (71, 73):
        with_vtk(f"box/type-{cell_type}-complete.vtu", block(cell_type, 2, complete=True))
    with_vtk("box/lagrange-hexahedra.vtk", block(72, 2), "SetFileTypeToBinary")
    with_vtk("box/polyhedra.vtk", block(42))
    cube = vtk.vtkCubeSource()
    cube.SetBounds(0, 2, 0, 1, 0, 1)
    triangles = output(vtk.vtkTriangleFilter(), output(cube))
    strips = output(vtk.vtkStripper(), triangles)
    with_vtk("box/strips.vtp", strips)
    with_vtk("box/strips.vtk", strips, "SetFileTypeToBinary")
    with_vtk("box/faces.vtp", output(cube), "SetDataModeToAscii")
    with_vtk("box/faces.obj", output(cube))
    outline = vtk.vtkFeatureEdges()
    outline.ColoringOff()
    edges = output(outline, output(vtk.vtkGeometryFilter(), block(9)))
    with_vtk("rectangle/polyline.vtp", output(vtk.vtkStripper(), edges))
    turned = vtk.vtkSTLReader()
    turned.SetFileName(target("turned-box/binary.stl"))
    with_vtk("turned-box/six-digits.vtk", output(turned))
    with_vtk("turned-box/faces.obj", output(turned))


def meshio_files() -> None:
    cube = meshio.read(target("box/faces.obj"))
    points, corners = meshio.Mesh(cube.points, []).points.tolist(), cube.cells[0].data.tolist()
    faces = [[points.index(points[node]) for node in face] for face in corners]
    meshio.Mesh(points, [("polyhedron8", [faces])]).write(target("box/polyhedron-faces.vtu"))


if __name__ == "__main__":
    gmsh_files()
    vtk_files()
    meshio_files()
