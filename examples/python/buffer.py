"""The best rate of ordering for a buffer with a paid overflow, beside that for one which must never overflow."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import blowup_fem as bf

file, stocks = Path(__file__).parents[1] / "buffer.toml", np.linspace(8, 99.9, 300)
solutions = {f"disposal at {price}": bf.solve(file, parameters={"disposal": price}) for price in (0, 3, 10)}
solutions["no overflow allowed"] = bf.solve(file, walls=[])
for label, solution in solutions.items():
    plt.plot(stocks, solution.probe(stocks).drift, label=label)
plt.gca().set(xlabel="stock", ylabel="rate of ordering", ylim=(-70, 50))
plt.legend()
plt.savefig("buffer.png")
