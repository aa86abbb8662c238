"""Layered meshes of quadrilaterals or hexahedra for the NGSolve peer.

Each is a mesh of the box [-1, 1]^n, which a deformation bends into the domain. That is much quicker than running a mesh
generator, and thin layers stay parallel however coarse the boundary is.
"""

import math
from typing import Any

import netgen.meshing
import ngsolve as ng
import numpy as np
from numpy.typing import NDArray

from cases import SMOOTHING, Case, Floats
from settings import Settings

# An NGSolve coefficient function; the package has no usable types.
Field = Any
Indices = NDArray[np.int64]

_CENTRE_RATIO = 0.3
# The corners of a segment, a quadrilateral and a hexahedron, in Netgen's order.
_CORNERS: dict[int, list[tuple[int, ...]]] = {
    1: [(0,), (1,)],
    2: [(0, 0), (1, 0), (1, 1), (0, 1)],
    3: [(0, 0, 0), (0, 1, 0), (1, 1, 0), (1, 0, 0), (0, 0, 1), (0, 1, 1), (1, 1, 1), (1, 0, 1)],
}


def coordinates(case: Case) -> list[Field]:
    """The coordinate functions."""
    return [ng.x, ng.y, ng.z][: case.dimension]


def defining_function(case: Case, x: list[Field]) -> tuple[Field, Field]:
    """The v of the problem file at x, and its gradient."""
    if case.shape == "ellipsoid":
        scaled = ng.CF(tuple(xi * (1 / r**2) for xi, r in zip(x, case.semi_axes, strict=True)))
        return 1 - ng.InnerProduct(scaled, ng.CF(tuple(x))), -2 * scaled
    if case.shape == "smoothed":
        rising = [ng.exp(xi * (1 / SMOOTHING)) for xi in x]
        falling = [1 / term for term in rising]
        total = rising[0] + rising[1] + falling[0] + falling[1]
        return 1 - SMOOTHING * ng.log(total), (1 / total) * ng.CF((falling[0] - rising[0], falling[1] - rising[1]))
    inverse = [1 / (1 + sign * xi) for xi in x for sign in (1, -1)]
    squares = [term * term for term in inverse]
    v = 1 / ng.sqrt(squares[0] + squares[1] + squares[2] + squares[3])
    return v, v * v * v * ng.CF(tuple(squares[i] * inverse[i] - squares[i + 1] * inverse[i + 1] for i in (0, 2)))


class LayeredMesh:
    """An NGSolve mesh of a case's domain, with its deformation if the domain is curved."""

    def __init__(self, case: Case, settings: Settings) -> None:
        self.case = case
        self.deformation = None
        levels = np.append(1 - settings.depth * settings.ratio ** np.arange(settings.layers), 1 - settings.delta)
        uniform = np.linspace(-1, 1, settings.cells + 1)
        ticks = np.sign(uniform) * (1 - (1 - np.abs(uniform)) ** settings.crowding)
        shrink = _CENTRE_RATIO ** np.arange(settings.centre_steps, -1, -1)
        if case.shape == "square":
            # Layers that cross in the corners grade the mesh toward them, and keep every cell a rectangle.
            inner = ticks[ticks > 1e-12] * levels[0]
            half = np.concatenate([inner[0] * shrink[:-1], inner, levels[1:]])
            middle = [0.0] if settings.cells % 2 == 0 else []
            self.mesh = _box_mesh(2, np.concatenate([-half[::-1], middle, half]), np.ones(1))
        else:
            core = 0.7 * levels[0] / math.sqrt(case.dimension)
            self.mesh = _box_mesh(case.dimension, ticks, np.concatenate([core * shrink, levels]))
            self.deformation = ng.GridFunction(ng.VectorH1(self.mesh, order=settings.geometry_order))
            self.deformation.Set(_displacement(case, core, levels[0]).Compile(), dual=True)
            self.mesh.SetDeformation(self.deformation)
        self._reach = levels[-1]

    def locate(self, points: Floats) -> Any:
        """The mesh points that the deformation carries to `points`. NGSolve's own search ignores the deformation."""
        if self.deformation is None:
            return self.mesh(*points.T)
        position = ng.CF(tuple(coordinates(self.case)))
        guess = points / np.array(self.case.semi_axes)
        for _ in range(60):
            # The inverse of the deformation's Jacobian is I - ∇D, with the gradient taken in the deformed mesh.
            guess = np.clip(guess, -self._reach, self._reach)
            found = self.mesh(*guess.T)
            miss = points - position(found)
            if np.max(np.abs(miss)) < 1e-13:
                return found
            slopes = ng.Grad(self.deformation)(found).reshape(len(points), self.case.dimension, -1)
            guess = guess + miss - np.einsum("pij,pj->pi", slopes, miss)
        raise ArithmeticError("a point lies outside the mesh")


def _displacement(case: Case, core: float, first_level: float) -> Field:
    """Stretches the core, turns the boxes from `first_level` on into copies of the boundary, and blends between."""
    x = coordinates(case)
    level = ng.IfPos(x[0], x[0], -x[0])
    for xi in x[1:]:
        size = ng.IfPos(xi, xi, -xi)
        level = ng.IfPos(size - level, size, level)
    on_box = [xi / ng.IfPos(level - core, level, core) for xi in x]
    if case.shape == "ellipsoid":
        # Equal angles are much easier for polynomials to follow than equal steps along the box.
        direction = ng.CF(tuple(ng.tan(math.pi / 4 * p) for p in on_box))
        boundary = direction / ng.sqrt(ng.InnerProduct(direction, direction) + 1e-300)
    else:
        boundary = _smoothed_radius(case, on_box, level - core) * ng.CF(tuple(on_box))
    share = (level - core) / (first_level - core)
    blend = (1 - share) * core * ng.CF(tuple(on_box)) + share * first_level * boundary
    image = ng.IfPos(level - first_level, level * boundary, ng.IfPos(share, blend, ng.CF(tuple(x))))
    return ng.CF(tuple(r * image[i] - x[i] for i, r in enumerate(case.semi_axes)))


def _smoothed_radius(case: Case, on_box: list[Field], outside_core: Field) -> Field:
    """The factor that takes a point of the square to the smoothed square. v is almost linear along rays."""
    radius = ng.CF(1.0)
    for _ in range(2):
        v, gradient = defining_function(case, [radius * p for p in on_box])
        radius = radius - v / ng.IfPos(outside_core + 1e-9, ng.InnerProduct(gradient, ng.CF(tuple(on_box))), 1e9)
    return radius


def _grid_cells(nodes: Indices) -> Indices:
    """The cells of a grid of node numbers."""
    corners = [nodes[tuple(slice(1, None) if end else slice(-1) for end in corner)] for corner in _CORNERS[nodes.ndim]]
    return np.stack(corners, axis=-1).reshape(-1, len(corners))


def _box_mesh(dimension: int, ticks: Floats, levels: Floats) -> Any:
    """A grid scaled by the first level, inside copies of its surface scaled by the others."""
    grid = np.stack(np.meshgrid(*[ticks] * dimension, indexing="ij"), axis=-1).reshape(-1, dimension)
    nodes = np.arange(len(grid)).reshape([len(ticks)] * dimension)
    sides = [(axis, end) for axis in range(dimension) for end in (0, -1)]
    # Every second side is reversed, so that all face outward.
    facets = np.concatenate(
        [_grid_cells(np.asarray(nodes.take(end, axis)))[:, :: 1 if (axis + end) % 2 else -1] for axis, end in sides]
    )
    surface, local = np.unique(facets, return_inverse=True)
    points, cells = [levels[0] * grid], [_grid_cells(nodes)]
    for ring, level in enumerate(levels[1:]):
        outer = len(grid) + ring * len(surface) + local.reshape(facets.shape)
        points.append(level * grid[surface])
        cells.append(np.hstack([facets[:, ::-1], outer] if dimension == 2 else [outer, facets]))
        facets = outer
    mesh = netgen.meshing.Mesh(dim=dimension)
    mesh.AddPoints(np.pad(np.concatenate(points), ((0, 0), (0, 3 - dimension))))
    for name, dim, data in (("domain", dimension, np.concatenate(cells)), ("rim", dimension - 1, facets)):
        mesh.AddElements(dim=dim, index=mesh.AddRegion(name, dim=dim), data=np.ascontiguousarray(data, np.int32))
    return ng.Mesh(mesh)
