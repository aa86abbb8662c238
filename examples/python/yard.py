"""The way to a target among obstacles."""

from pathlib import Path

import matplotlib.pyplot as plt

import blowup_fem as bf

solution = bf.solve(Path(__file__).parents[1] / "yard.toml", tolerance=1e-4)
solution.plot()
plt.savefig("yard.png")
