"""The test problem of the paper, and its figure."""

import matplotlib.pyplot as plt

import blowup_fem as bf

disc = bf.Domain.ellipse([1, 1])
solution = bf.solve(disc, q=1.6, a="v^-0.2", b="v^0.5", f=1)
solution.plot().set_title(f"u(0, 0) = {solution([0, 0]):.5f}")
plt.savefig("disc.png")
