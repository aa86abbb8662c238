import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import blowup_fem as bf

ELLIPSE = bf.Domain.ellipse([2, 1], center=[1, 0])
POINTS = [[1, 0], [2, 0.5], [-0.5, -0.2]]


def test_every_coefficient_gives_what_its_formula_gives_in_few_calls():
    sizes = []

    def f(p):
        sizes.append(len(p))
        return np.sin(p.x) + p.r**2 + p.z

    texts = {"a": "v^-0.2", "b": "v^0.5", "f": "sin(x) + r^2", "mu": ["-y", 0.1], "sigma": [["1 + v/5", 0], [0.1, 1]]}
    calls = {"a": lambda p: p.v**-0.2, "b": lambda p: p.v**0.5, "f": f, "mu": [lambda p: -p.y, 0.1]}
    called = bf.solve(ELLIPSE, q=1.6, sigma=[[lambda p: 1 + p.v / 5, 0], [lambda p: 0.1, 1]], **calls)
    written = bf.solve(ELLIPSE, q=1.6, **texts)
    assert_allclose(called(POINTS), written(POINTS), rtol=2e-6)
    assert_allclose(called.probe(POINTS).drift, written.probe(POINTS).drift, atol=1e-3)
    assert np.mean(sizes) > 100


def test_a_step_in_a_callable_is_resolved_or_reported():
    line = bf.Domain.interval(0, 1)
    step = bf.solve(line, q=2, a=1, f=lambda p: 10.0 * (p.x > 0.37))
    assert step(0.3) == pytest.approx(bf.solve(line, q=2, a=1, f="if(x > 0.37, 10, 0)")(0.3), rel=1e-6)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"f": lambda p: np.ones(3)}, r"f gave an array of shape \(3,\)"),
        ({"b": lambda p: p.x[:, None]}, "b gave an array of shape"),
        ({"f": lambda p: np.sqrt(p.x)}, "f is NaN"),
        ({"mu": [0, lambda p: np.where(p.y > 0.5, np.nan, 0)]}, "mu.* NaN"),
        ({"mu": lambda p: [p.x, p.y]}, "list of callables"),
        ({"f": lambda p: None}, "f must be real numbers, not None"),
        ({"f": lambda p: p.x + 1j}, "f must be real numbers, not complex"),
        ({"f": lambda p: np.linalg.norm([p.x, p.y])}, "f gives a point different values"),
        ({"f": lambda p: np.max([p.x, p.y])}, "np.maximum"),
    ],
)
def test_a_bad_result_names_its_coefficient(keys, message):
    with pytest.raises(bf.InputError, match=message):
        bf.solve(ELLIPSE, q=2, a=1, **keys)


@pytest.mark.parametrize("calls", [0, 3, 8, 14])
def test_an_exception_comes_out_as_itself(calls):
    own, left = KeyError("mine"), iter(range(calls))

    def f(p):
        if next(left, None) is None:
            raise own
        return p.x

    with pytest.raises(KeyError) as caught:
        bf.solve(ELLIPSE, q=2, a=1, f=f)
    assert caught.value is own


def test_a_solution_is_saved_and_pickled_with_its_callables():
    solution = bf.solve(ELLIPSE, q=2, a=1, b=lambda p: 2 + np.sin(p.x), f=lambda p: p.x**2)
    solution.save("u.blowup")
    for copy in (bf.load("u.blowup"), pickle.loads(pickle.dumps(solution))):
        assert np.array_equal(copy(POINTS), solution(POINTS))
        assert_allclose(copy.probe(POINTS).drift, solution.probe(POINTS).drift, rtol=1e-5, atol=1e-9)
        with pytest.raises(bf.InputError, match="give the functions again"):
            copy.resolve(b=1)
        assert copy.resolve(b=1, f=lambda p: 1, keep_mesh=False).report.converged


def test_a_lambda_in_a_loop_keeps_the_values_that_it_had():
    solutions = [bf.solve(bf.Domain.interval(-1, 1), q=2, a=0, b=lambda p: k + 0 * p.x) for k in (1, 5)]  # noqa: B023
    for solution in solutions:
        assert solution.probe(0.5).drift == pytest.approx([-np.pi], rel=1e-5)


def test_a_small_change_of_a_table_is_noticed():
    table = np.ones(101)
    solution = bf.solve(bf.Domain.interval(-1, 1), q=2, a=0, b=lambda p: np.interp(p.x, np.linspace(-1, 1, 101), table))
    table[75] = 50
    assert solution.probe(0.5).drift == pytest.approx([-np.pi], rel=1e-5)
    with pytest.raises(bf.InputError, match="b has changed"):
        solution.resolve(f=1)


def test_a_callable_may_read_the_solution_that_it_will_replace():
    solution = bf.solve(bf.Domain.interval(0, 1), q=2, a=0)
    for _ in range(12):
        solution = bf.solve(solution.domain, q=2, a=0, f=lambda p: 7.467186328861 * solution.density(p))  # noqa: B023
    assert solution.report.ergodic_constant == pytest.approx(20.625557454, rel=1e-5)
