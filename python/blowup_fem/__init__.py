"""Finite elements for −Δu + b h(|∇u|) + a u = f in a domain, with u → ∞ at its boundary.

>>> import blowup_fem as bf
>>> solution = bf.solve(bf.Domain.ellipse([2, 1]), q=1.6, a="v^-0.2", b=lambda p: p.v**0.5, f=1)
>>> round(float(solution([0, 0])), 4)
19.2977
"""

from ._core import VERSION, Points
from ._domain import Domain
from ._errors import InputError, SolveError, ToleranceError
from ._keywords import Wall
from ._results import Matrices, Probe, Report, SamplePath, Simulation, Verification
from ._solution import Solution, load
from ._solve import Sweep, solve, sweep

__version__ = VERSION
__all__ = [
    "Domain",
    "InputError",
    "Matrices",
    "Points",
    "Probe",
    "Report",
    "SamplePath",
    "Simulation",
    "Solution",
    "SolveError",
    "Sweep",
    "ToleranceError",
    "Verification",
    "Wall",
    "load",
    "solve",
    "sweep",
]
