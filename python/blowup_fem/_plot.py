"""Pictures of a solution, with Matplotlib."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import FuncNorm
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from ._arrays import Array
from ._errors import InputError

if TYPE_CHECKING:
    from ._solution import Solution

_LABELS = {"u": "u", "density": "stationary density", "running_cost": "running cost", "speed": "size of the control"}
# The samples along each axis of a picture, by dimension, and the arrows along its longer side.
_SAMPLES = {1: 2000, 2: 400, 3: 70}
_ARROWS = 19
# The scale is nearly linear out to this share of the way to the boundary, and ends at this one.
_INTERIOR = 0.6
_LAST = 0.98
# A domain that is longer than this many times its width is not drawn to scale.
_LONGEST = 6


def _number(value: float) -> str:
    digits = float(f"{value + 0.0:.10g}")
    return np.format_float_scientific(digits, trim="-", exp_digits=1) if abs(digits) >= 1e7 else f"{digits:.10g}"


@dataclass(frozen=True)
class _Scale:
    """Linear for `width` above the least value, and logarithmic beyond."""

    least: float
    width: float
    most: float
    is_cut: bool

    @staticmethod
    def of(values: Array, gauges: Array, grows: bool) -> _Scale:
        known = np.isfinite(values)
        values, gauges = values[known], gauges[known]
        # A slice need not pass through the centre.
        gauges = (gauges - gauges.min()) / (1 - gauges.min())
        shown = values[gauges <= _LAST] if grows else values
        least = float(values.min())
        span = max(float(shown.max()) - least, 1e-9 * abs(least)) or 1.0
        width = float(values[gauges <= _INTERIOR].max()) - least if grows else np.inf
        return _Scale(least, float(np.clip(width / 4, 1e-12 * span, 100 * span)), least + span, grows)

    def forward(self, value: Any) -> Any:
        return np.arcsinh((value - self.least) / self.width)

    def inverse(self, level: Any) -> Any:
        return self.least + self.width * np.sinh(level)

    def label(self, axis: Any) -> None:
        """Puts ticks at round numbers that are about evenly spread."""
        edges = self.inverse(np.linspace(0, self.forward(self.most), 8))
        ticks: list[float] = []
        for low, high in pairwise(edges):
            rounds = MaxNLocator(2, steps=[1, 2, 5, 10], min_n_ticks=1).tick_values(low, high)
            inside = [tick for tick in rounds if low <= tick <= high]
            gap = 0.6 * self.forward(edges[1])
            ticks += [tick for tick in inside if not ticks or self.forward(tick) - self.forward(ticks[-1]) > gap][:1]
        is_linear = self.width > self.most - self.least
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]) if is_linear else FixedLocator(ticks))
        axis.set_major_formatter(FuncFormatter(lambda value, _: _number(value)))
        axis.set_minor_locator(NullLocator())

    def colours(self, ax: Any, field: str, cmap: str, **options: Any) -> Any:
        """Adds the colour bar."""
        colours = ScalarMappable(FuncNorm((self.forward, self.inverse), self.least, self.most), cmap)
        extend = "max" if self.is_cut else "neither"
        bar = ax.figure.colorbar(colours, ax=ax, label=_LABELS[field], extend=extend, **options)
        self.label(bar.ax.yaxis)
        return colours


def _values(solution: Solution, field: str, points: Array) -> Array:
    if field == "u":
        return solution(points, outside="nan")
    if field == "density":
        return np.where(solution.domain.contains(points), solution.density(points), np.nan)
    probe = solution.probe(points, outside="nan")
    return probe.running_cost if field == "running_cost" else np.asarray(np.linalg.norm(probe.drift, axis=-1))


def _grows(solution: Solution, field: str) -> bool:
    """Whether it may grow without bound, so that the scale must leave the boundary out."""
    return field != "density" and solution.report.regime is not None


def _grid(lines: list[Array], through: Array, axes: list[int]) -> Array:
    """The points of a plane through a point, with these coordinates along two axes."""
    points = np.tile(through, (len(lines[1]), len(lines[0]), 1))
    points[..., axes] = np.stack(np.meshgrid(*lines), axis=-1)
    return points


def _middles(ends: Array, count: int) -> Array:
    return np.asarray(ends[0] + (ends[1] - ends[0]) * (np.arange(count) + 0.5) / count)


def _line(solution: Solution, field: str, ax: Axes) -> None:
    domain = solution.domain
    x = _middles(domain.bounds[0], _SAMPLES[1])
    values = _values(solution, field, x)
    scale = _Scale.of(values, domain.gauge(x), _grows(solution, field))
    is_first = not ax.lines
    ax.plot(x, values)
    ax.set(xlabel=domain.axes[0], ylabel=_LABELS[field], xlim=domain.bounds[0])
    top = scale.forward(scale.most)
    low, high = scale.inverse(np.array([-0.04 * top, 1.04 * top]))
    if is_first:
        ax.set_yscale("function", functions=(scale.forward, scale.inverse))
        ax.set_ylim(low, high)
        scale.label(ax.yaxis)
    else:
        ax.set_ylim(min(low, ax.get_ylim()[0]), max(high, ax.get_ylim()[1]))


def _plane(solution: Solution, field: str, ax: Axes, arrows: bool, through: Array, axes: list[int], cmap: str) -> None:
    domain = solution.domain
    bounds = domain.bounds[axes]
    sides = bounds[:, 1] - bounds[:, 0]
    is_to_scale = sides.max() <= _LONGEST * sides.min()
    # The margin lets the outline close.
    lines = [np.linspace(low - 0.01 * (high - low), high + 0.01 * (high - low), _SAMPLES[2]) for low, high in bounds]
    points = _grid(lines, through, axes)
    values, gauges = _values(solution, field, points), domain.gauge(points)
    if not np.isfinite(values).any():
        raise InputError(f"the slice misses the domain, whose bounds are {domain.bounds.tolist()}")
    scale = _Scale.of(values, gauges, _grows(solution, field))
    shape = sides / sides.max() if is_to_scale else np.ones(2)
    colours = scale.colours(ax, field, cmap, shrink=float(np.clip(1.1 * shape[1] / shape[0], 0.6, 1)))
    ax.pcolormesh(*lines, np.minimum(values, scale.most), norm=colours.norm, cmap=cmap, rasterized=True)
    levels = scale.inverse(np.linspace(0, scale.forward(scale.most), 10)[1:-1])
    ax.contour(*lines, values, levels, colors="white", linewidths=0.4, alpha=0.5, linestyles="solid")
    ax.contour(*lines, gauges, [1], colors="black", linewidths=1)
    if arrows:
        counts = np.maximum(3, np.round(_ARROWS * shape)).astype(int)
        tails = _grid([_middles(*pair) for pair in zip(bounds, counts, strict=True)], through, axes)
        tails = tails[domain.gauge(tails) < 0.95]
        cell = sides / counts
        drift = solution.probe(tails, outside="nan").drift[:, axes] / cell
        speed = np.linalg.norm(drift, axis=1, keepdims=True)
        drift *= 0.75 * cell / (speed + 0.2 * np.nanmedian(speed) + np.finfo(float).tiny)
        ax.quiver(*tails[:, axes].T, *drift.T, color="white", pivot="mid", angles="xy", scale_units="xy", scale=1)
    ax.set(xlabel=domain.axes[axes[0]], ylabel=domain.axes[axes[1]], aspect="equal" if is_to_scale else "auto")


def _solid(solution: Solution, field: str, ax: Any, cmap: str) -> None:
    domain, rest = solution.domain, np.array(solution.report.resting_state.at)
    # Tiles end where the slices cross, so that each is wholly in front of another or behind it.
    half = _SAMPLES[3] // 2 + 1
    lines = [
        np.append(np.linspace(low, at, half)[:-1], np.linspace(at, high, half))
        for (low, high), at in zip(domain.bounds, rest, strict=True)
    ]
    grids = [_grid([lines[k] for k in axes], rest, axes) for axes in ([0, 1], [0, 2], [1, 2])]
    corners = [np.stack([g[:-1, :-1], g[:-1, 1:], g[1:, 1:], g[1:, :-1]], axis=2).reshape(-1, 4, 3) for g in grids]
    tiles = np.concatenate(corners)
    tiles = tiles[domain.gauge(tiles).min(axis=1) < 1]
    tiles = rest + (tiles - rest) * _reach(solution, rest, tiles)[..., None]
    values = _values(solution, field, middles := tiles.mean(axis=1))
    scale = _Scale.of(values, domain.gauge(middles), _grows(solution, field))
    shades = scale.colours(ax, field, cmap, shrink=0.7, pad=0.12).to_rgba(np.fmin(values, scale.most))
    ax.add_collection3d(Poly3DCollection(tiles, facecolors=shades, edgecolors=shades, linewidths=0.3))
    sides = np.ptp(domain.bounds, axis=1)
    ax.set(**{f"{letter}lim": ends for letter, ends in zip("xyz", domain.bounds, strict=True)})
    ax.set(**{f"{letter}label": name for letter, name in zip("xyz", domain.axes, strict=True)})
    ax.set_box_aspect(sides if sides.max() <= _LONGEST * sides.min() else None)
    ax.locator_params(nbins=4)


def _reach(solution: Solution, start: Array, points: Array) -> Array:
    """The share of the way to each point that is inside the domain, by bisection."""
    share = np.zeros(points.shape[:-1])
    for step in 0.5 ** np.arange(12):
        trial = np.minimum(share + step, 1)
        share = np.where(solution.domain.contains(start + (points - start) * trial[..., None]), trial, share)
    return share


def plot(
    solution: Solution, field: str, ax: Axes | None, arrows: bool, cut: dict[str, float] | None, cmap: str
) -> Axes:
    """What `Solution.plot` does."""
    domain = solution.domain
    if field not in _LABELS:
        raise InputError(f"there is no field {field!r}; use one of {', '.join(_LABELS)}")
    if cmap not in mpl.colormaps:
        raise InputError(f"Matplotlib has no colour map {cmap!r}")
    names = {**dict(zip("xyz", range(3), strict=True)), **{name: k for k, name in enumerate(domain.axes)}}
    if cut is not None and (domain.dimension != 3 or len(cut) != 1 or not set(cut) <= set(names)):
        raise InputError(f"a slice is for a solid, and fixes one axis, as in slice={{{domain.axes[-1]!r}: 0}}")
    is_solid = domain.dimension == 3 and cut is None
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot(projection="3d" if is_solid else None)
    if is_solid != (ax.name == "3d"):
        raise InputError('axes with projection="3d" are for a solid without a slice, which needs them')
    if is_solid:
        _solid(solution, field, ax, cmap)
    elif domain.dimension == 1:
        _line(solution, field, ax)
    else:
        through, fixed = domain.center, {names[name]: value for name, value in (cut or {}).items()}
        through[list(fixed)] = list(fixed.values())
        _plane(solution, field, ax, arrows, through, [k for k in range(domain.dimension) if k not in fixed], cmap)
        for axis, value in fixed.items():
            ax.set_title(f"{domain.axes[axis]} = {value:g}")
    return ax
