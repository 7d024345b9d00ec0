import inspect
from dataclasses import replace

import pytest
import sympy
from flint import fmpq, fmpq_mpoly_ctx
from hypothesis import given
from hypothesis import strategies as st
from sympy.abc import a, b, p

from symrel import Certificate, prove_equal, prove_le
from symrel._proof import steps as rules
from symrel._proof.steps import Bernstein, Ordering, Product, Slices, establish

x, y = fmpq_mpoly_ctx.get(("x", 2)).gens()
HALF = fmpq(1, 2)
CLAIMS = [
    ("p^2", "p"),
    (0, "p q (3p-1)^2 (p^2 - p + 0.26)"),
    ("a + b - a b", 1),
    ("a b", "a^2 + b^2"),
    (0, "(a - 1/2)^2 + (b - 1/2)^2"),
    (0, "c(a-b)^2 + (1-c)(a - 1/3)^2"),
]


@pytest.mark.parametrize(("left", "right"), CLAIMS)
def test_tampering_is_caught(left, right):
    certificate = prove_le(left, right).certificate
    steps = certificate.steps
    assert certificate.check()
    tampered = [
        replace(certificate, left=certificate.left + sympy.Rational(1, 10**40)),
        replace(certificate, left=certificate.right, right=certificate.left),
        replace(certificate, relation="="),
        replace(certificate, relation=">="),
        replace(certificate, symbols=(sympy.Symbol("z"),)),
        replace(certificate, steps=("trust me",)),
        replace(certificate, left=None),
        *(replace(certificate, steps=steps[:i] + steps[i + 1 :]) for i in range(len(steps))),
    ]
    assert not any(each.check() for each in tampered)


def test_a_tampered_equality():
    certificate = prove_equal("p + q", 1).certificate
    assert certificate.check() and not replace(certificate, right=p).check()


@pytest.mark.parametrize(
    "step",
    [
        Bernstein(x - y, (1, 1)),
        Bernstein(x - y, (1, 0)),
        Bernstein(x - y, (1,)),
        Bernstein(x - 2 * x**2, (1, 0)),
        Bernstein(x - y, (1, 1), ()),
        Bernstein(1 - 2 * x, (1, 0), ((0, HALF), None)),
        Bernstein(1 - 2 * x, (1, 0), ((0, HALF), None, None)),
        Bernstein(1 - 2 * x, (1, 0), ((0, fmpq(0)), None, None)),
        Bernstein(x - y, (1, 1), ((0, HALF), None, None, None)),
        Bernstein(0 * x - 1, (0, 0)),
        Product(x - y, 1, ((x - y, 1),)),
        Product(x - y, 1, ((x - y, 2),)),
        Product(-(x**2), -1, ((x, 2),)),
        Slices(x - y, 0, (-y, 1 - y)),
        Slices(x - y, 0, (y, y)),
        Ordering(x - y, (0, 1), 0),
        Ordering(x - y, (0, 1), 1),
        Ordering(x - y, (1, 1), 0),
    ],
    ids=str,
)
def test_no_step_proves_what_is_false(step):
    assert not establish([step], step.polynomial)


class Agreeable(Product):
    def follows(self, known):
        return True


@pytest.mark.parametrize(
    "step",
    [
        Agreeable(-x, 1, ()),
        Slices(-x, 0, iter([0 * x, 0 * x - 1])),
        Product(-x, 1, ((sympy.I, 2), (x, 1))),
        Product(-x, 1, ((-x, 1.0),)),
        Bernstein(-x, (float("nan"), 0)),
    ],
    ids=["own rule", "iterator", "imaginary", "float", "nan"],
)
def test_only_the_rules_and_plain_data_count(step):
    assert not Certificate(a, "<=", sympy.S.Zero, (a, b), (step,)).check()


@pytest.mark.parametrize(("left", "right"), CLAIMS)
def test_steps_do_not_carry_over_to_a_false_claim(left, right):
    """The last step is rewritten for the new goal, so its own rule must catch the fault."""
    certificate = prove_le(left, right).certificate
    *earlier, last = certificate.steps
    shifted = replace(last, polynomial=last.polynomial - fmpq(1, 10**40))
    left = certificate.left + sympy.Rational(1, 10**40)
    assert not replace(certificate, left=left, steps=(*earlier, shifted)).check()


def test_the_checker_loads_no_rule_from_the_search():
    imports = [line for line in inspect.getsource(rules).splitlines() if "import " in line]
    assert imports and not any("symrel" in line for line in imports)


def test_a_forged_certificate():
    assert not Certificate(b, "<=", a, (a, b), (Bernstein(x - y, (1, 1)),)).check()
    assert Certificate(a * b, "<=", a, (a, b), (Bernstein(x - x * y, (1, 1)),)).check()


@given(st.lists(st.integers(-1, 9), min_size=12, max_size=12))
def test_bernstein_coefficients_are_recovered(weights):
    basis = [
        x**i * (1 - x) ** (2 - i) * y**j * (1 - y) ** (3 - j) for i in range(3) for j in range(4)
    ]
    f = sum(weight * term for weight, term in zip(weights, basis, strict=True))
    step = Bernstein(f, (2, 3))
    assert list(step.coefficients(step.boxes()[0])) == weights
    assert step.follows(lambda _: False) == (min(weights) >= 0)
