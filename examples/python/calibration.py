"""Recovers the volatility of demand and the cost of holding stock from the orders that a manager was seen to place."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import blowup_fem as bf

store = bf.Domain.interval(0, 100, axes=["stock"])


def model(volatility: float, holding: float, tolerance: float) -> bf.Solution:
    parameters = {"volatility": volatility, "holding": holding}
    return bf.solve(
        store, q=2, a=0.1, b=2, f="holding * stock", sigma="volatility", parameters=parameters, tolerance=tolerance
    )


# The observations: the best orders at a volatility of 12 and a cost of 0.8, with noise.
stocks, noise = np.linspace(5, 95, 40), 0.5
orders = model(12, 0.8, 1e-8).probe(stocks).drift[:, 0] + np.random.default_rng(1).normal(0, noise, len(stocks))

# Every trial keeps this mesh, so that the misfit is smooth. It is finer than the guess needs, so that it suits them all.
guess = model(8, 2, 1e-9)


def trial(logarithms: NDArray[np.float64]) -> bf.Solution:
    volatility, holding = np.exp(logarithms)
    return guess.resolve(parameters={"volatility": volatility, "holding": holding}, tolerance=1e-5)


fit = least_squares(lambda x: (trial(x).probe(stocks).drift[:, 0] - orders) / noise, np.log([8, 2]))
found = np.exp(fit.x)
errors = found * np.sqrt(np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
print(title := f"volatility {found[0]:.2f} ± {errors[0]:.2f}, holding cost {found[1]:.3f} ± {errors[1]:.3f}")

line = np.linspace(4, 96, 200)
plt.plot(stocks, orders, "k.", label="observed")
plt.plot(line, guess.probe(line).drift, "--", label="first guess")
plt.plot(line, trial(fit.x).probe(line).drift, label="fitted")
plt.gca().set(xlabel="stock", ylabel="rate of ordering", title=title)
plt.legend()
plt.savefig("calibration.png")
