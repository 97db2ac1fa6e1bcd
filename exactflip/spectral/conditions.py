"""The conditions on the symbols under which the closed forms of a flip hold."""

from collections.abc import Iterator, Sequence

import sympy

from exactflip.arithmetic.expressions import monomials, to_expression
from exactflip.arithmetic.extensions import SquareRoot
from exactflip.arithmetic.field import Scalar
from exactflip.arithmetic.matrix import Matrix
from exactflip.arithmetic.tower import Element, Tower, is_constant
from exactflip.linalg.krylov import evaluated
from exactflip.linalg.symmetric import leading_minors
from exactflip.riccati.homogeneous import Solution
from exactflip.spectral.realization import Realization


def conditions_of(
    reference: Realization, solutions: Sequence[Solution], shown: Sequence[Matrix]
) -> tuple[sympy.Basic, ...]:
    """Σ is positive definite, radicands are positive, and nothing that is divided by vanishes.

    The divisors are det Λ (no chosen root is 0), Π(1 − λᵢλⱼ) (none are reciprocal or on the
    circle), det Y (the modes are controllable and observable, with no all-pass pair), and the
    denominators of the data and of the results.
    """
    every = [*reference.matrices, *shown]
    fields = [M.field for M in every if isinstance(M.field, Tower)]
    generators = dict.fromkeys(level.generator for field in fields for level in field.levels)
    positive = [g.radicand for g in generators if isinstance(g, SquareRoot)]
    positive += leading_minors(reference.Sigma)
    nonzero = [_denominator(x) for M in every for x in M if isinstance(x, Element)]
    for solution in solutions:
        Lambda, g = solution.subspace.Lambda, solution.subspace.polynomial
        nonzero += [g[0], evaluated(g.reversed(), Lambda).det(), solution.Y.det()]
    factors = {factor for x in nonzero for factor in _factors(x)}
    sums = (f.as_coeff_Add() for f in sorted(factors, key=sympy.default_sort_key))
    unequal = [sympy.Ne(rest, -constant) for constant, rest in sums]
    above = [sympy.Gt(to_expression(x), 0) for x in positive if not is_constant(x)]
    return tuple(c for c in dict.fromkeys([*above, *unequal]) if c is not sympy.true)


def _denominator(x: Element) -> Element:
    return x.field.element(x.denominator, x.field.one.denominator)


def _factors(x: Scalar) -> Iterator[sympy.Expr]:
    """Those that can vanish."""
    if not is_constant(x):
        for factor, _ in x.field.ring.factors(x.numerator):
            element = x.field.element(factor, x.field.one.denominator)
            if not (is_constant(element) or _is_positive_sum(element)):
                yield to_expression(element)


def _is_positive_sum(x: Element) -> bool:
    """Such as 1 + t²: a positive constant, and terms that no real value can make negative."""
    terms = list(monomials(x.terms()[0], x.field.variables))
    has_constant = any(not powers for _, powers in terms)
    odd = (variable for _, powers in terms for variable, power in powers if power % 2)
    return (
        has_constant
        and all(c > 0 for c, _ in terms)
        and all(isinstance(variable, SquareRoot) for variable in odd)
    )
