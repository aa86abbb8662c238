"""The strong peer: this project's method, written for NGSolve.

The solution is u = c + profile + v^-gamma w with w in the finite-element space. The test functions carry the weight
v^k, the rim has the flux of the boundary law, and w is pinned at the centre so that the constant c is an unknown.
"""

from dataclasses import dataclass
from typing import Any

import ngsolve as ng
import numpy as np

from cases import Case, Floats
from ngsolve_mesh import LayeredMesh, coordinates, defining_function
from settings import Settings


class Coefficients:
    """The fields of the weak form that do not depend on the iterate."""

    def __init__(self, case: Case) -> None:
        equation, x = case.equation, coordinates(case)
        self.q, self.gamma = equation.q, equation.gamma
        self.k = self.q * (self.gamma + 1)
        v, gradient = defining_function(case, x)
        steepness = ng.Norm(gradient)
        slant = sum(k * xi for k, xi in enumerate(x[1:], 2)) + x[0]
        self.f = equation.discount + equation.tilt * slant if equation.tilt else equation.discount
        if self.gamma > 0:
            # One logarithm serves all the powers of v.
            log_v = ng.log(v)
            self.a, self.b = ng.exp(equation.alpha * log_v + np.log(equation.discount)), ng.exp(equation.beta * log_v)
            self.factor, self.weight = ng.exp(-self.gamma * log_v), ng.exp(self.k * log_v)
            self.log_slope = (1 / v) * gradient
            self.profile, self.profile_slope = ng.ZeroCF(()), ng.ZeroCF((case.dimension,))
            law = equation.strength() * steepness ** ((2 - self.q) / (self.q - 1))
            self.rim_slope = -law * self.factor * self.log_slope
            typical = 2 * float(np.mean(1 / np.array(case.semi_axes))) if case.shape == "ellipsoid" else 1
            self.start = equation.strength(typical) / self.gamma
        else:
            # The logarithmic case has a = b = 1 on the square, where the profiles of the four sides add up.
            gaps = [1 - xi * xi for xi in x]
            product = gaps[0] * gaps[1]
            self.a = self.b = self.factor = ng.CF(1.0)
            self.weight = product * product
            self.log_slope = ng.CF(tuple(-2 * xi / gap for xi, gap in zip(x, gaps, strict=True)))
            self.profile, self.profile_slope = -ng.log(product), -self.log_slope
            self.rim_slope = ng.CF(tuple(ng.IfPos(xi, 1 / (1 - xi), -1 / (1 + xi)) for xi in x))
            self.start = 0.0


class Newton:
    """Newton's method in the space of one order, with the cells' inner unknowns condensed."""

    def __init__(self, mesh: LayeredMesh, known: Coefficients, order: int, settings: Settings) -> None:
        self.space = ng.H1(mesh.mesh, order=order)
        self.w, self.c = ng.GridFunction(self.space), 0.0
        trial, test = self.space.TnT()
        dimension = mesh.case.dimension
        cell = ng.QUAD if dimension == 2 else ng.HEX
        dx = ng.dx(intrules={cell: ng.IntegrationRule(cell, 2 * order + settings.extra_degree)})

        without_c = known.profile + known.factor * self.w
        slope = known.profile_slope + known.factor * (ng.grad(self.w) - known.gamma * self.w * known.log_slope)
        self.u_without_c = without_c
        square = ng.InnerProduct(slope, slope)
        friction = known.b if known.q == 2 else known.b * ng.exp((known.q / 2 - 1) * ng.log(square + 1e-30))
        pull = known.k * known.log_slope

        # NGSolve evaluates an integrand once for each pair of trial and test components, unless it is cached.
        scale = known.weight * known.factor
        drift = scale * (pull + known.q * friction * slope)
        shift = -known.gamma * known.log_slope
        entries = ng.CF((scale, scale * known.a + ng.InnerProduct(drift, shift), drift, scale * shift))
        cached = ng.CacheCF(entries.Compile())
        integrand = (
            cached[0] * ng.grad(trial) * ng.grad(test)
            + cached[1] * trial * test
            + cached[2 : 2 + dimension] * ng.grad(trial) * test
            + trial * (cached[2 + dimension : 2 + 2 * dimension] * ng.grad(test))
        )
        self.jacobian = ng.BilinearForm(self.space, condense=True)
        self.jacobian += integrand * dx

        source = ng.InnerProduct(slope, pull) + friction * square + known.a * without_c - known.f
        cached = ng.CacheCF((known.weight * ng.CF((source, slope))).Compile())
        self.residual = ng.LinearForm(self.space)
        self.residual += (cached[0] * test + cached[1 : 1 + dimension] * ng.grad(test)) * dx
        self.flux = ng.LinearForm(self.space)
        if settings.delta > 0:
            # The normal's sign depends on the orientation of the facet, but the flux is always outward.
            outflow = ng.Norm(ng.InnerProduct(known.rim_slope, ng.specialcf.normal(dimension)))
            self.flux += (known.weight * outflow * test).Compile() * ng.ds(bonus_intorder=max(settings.extra_degree, 0))
        self.flux.Assemble()
        self.by_c = ng.LinearForm(self.space)
        self.by_c += (known.weight * known.a * test).Compile() * dx
        self.by_c.Assemble()

        self.pin = int(np.argmin(np.linalg.norm(mesh.mesh.ngmesh.Coordinates(), axis=1)))
        self.factors: Any = None
        self.load, self.change, self.response = (self.w.vec.CreateVector() for _ in range(3))

    def step(self, refactor: bool) -> None:
        """Takes one step, with a new Jacobian or with the last."""
        if refactor:
            self.jacobian.Assemble()
            if self.factors is None:
                self.factors = self.jacobian.mat.Inverse(self.space.FreeDofs(coupling=True), inverse="umfpack")
            else:
                self.factors.Update()
            self.load.data = self.by_c.vec
            self._solve(self.response)
        self.residual.Assemble()
        self.load.data = self.flux.vec - self.residual.vec - self.c * self.by_c.vec
        self._solve(self.change)
        rise = self.change[self.pin] / self.response[self.pin]
        self.w.vec.data += self.change - rise * self.response
        self.c += rise

    def _solve(self, result: Any) -> None:
        self.load.data += self.jacobian.harmonic_extension_trans * self.load
        result.data = self.factors * self.load
        result.data += self.jacobian.harmonic_extension * result
        result.data += self.jacobian.inner_solve * self.load


@dataclass
class Solution:
    """The last iterate, which can be improved by further steps."""

    mesh: LayeredMesh
    newton: Newton

    @property
    def unknowns(self) -> int:
        """The size of the space, before condensation."""
        return int(self.newton.space.ndof)

    def values(self, points: Floats) -> Floats:
        """u at the points."""
        return np.asarray(self.newton.c + self.newton.u_without_c(self.mesh.locate(points)), np.float64).ravel()


def solve(case: Case, settings: Settings, threads: int = 1) -> Solution:
    """Meshes the domain and solves the problem, reusing nothing from earlier calls."""
    ng.SetNumThreads(threads)
    if threads == 1:
        return _solve(case, settings)
    with ng.TaskManager():
        return _solve(case, settings)


def _solve(case: Case, settings: Settings) -> Solution:
    mesh, known = LayeredMesh(case, settings), Coefficients(case)
    newton = Newton(mesh, known, settings.warm_order if settings.warm_steps else settings.order, settings)
    # The vertex functions of the hierarchical basis add up to one.
    newton.w.vec.FV().NumPy()[: mesh.mesh.nv] = known.start
    if settings.warm_steps:
        warm = newton
        for _ in range(settings.warm_steps):
            warm.step(refactor=True)
        newton = Newton(mesh, known, settings.order, settings)
        newton.w.Set(warm.w, dual=True)
        newton.c = warm.c
    for step in range(settings.newton_steps + settings.chord_steps):
        newton.step(refactor=step < settings.newton_steps)
    return Solution(mesh, newton)
