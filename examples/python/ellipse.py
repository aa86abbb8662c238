"""The paper's equation on a 2:1 ellipse, as the README shows it."""

from pathlib import Path

import matplotlib.pyplot as plt

import blowup_fem as bf

solution = bf.solve(Path(__file__).parents[1] / "ellipse.toml")
plt.figure(figsize=(8, 3.8), layout="constrained")
solution.plot(ax=plt.gca())
plt.savefig("ellipse.png")
