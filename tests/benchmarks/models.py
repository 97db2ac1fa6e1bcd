"""Seeded dense models with one-decimal entries."""

import random
from fractions import Fraction
from itertools import count

import exactflip as ef


def dense(n, seed=0, m=2):
    """A, B, C and D = I."""
    rng = random.Random(f"{n} {m} {seed}")

    def matrix(rows, columns):
        return [[Fraction(rng.randint(-9, 9), 10) for _ in range(columns)] for _ in range(rows)]

    identity = [[int(i == j) for j in range(m)] for i in range(m)]
    return matrix(n, n), matrix(n, m), matrix(m, n), identity


def some(roots, k):
    """Decimals that name k roots, or None if conjugate pairs do not allow that many."""
    pairs = [root for root in roots if isinstance(root.approximation, complex)][::2][: k // 2]
    reals = [root for root in roots if isinstance(root.approximation, float)][: k - 2 * len(pairs)]
    return (
        [root.decimal(12) for root in pairs + reals] if 2 * len(pairs) + len(reals) == k else None
    )


def case(n, zeros, poles):
    """The first model with irreducible polynomials in which so many roots can be flipped."""
    for seed in count():
        data = dense(n, seed)
        try:
            W = ef.System(*data)
        except ef.InputError:
            continue
        if all(e.root.factor.degree == n for e in (*W.zeros(), *W.poles())):
            sides = (W.zeros(), zeros), (W.poles(), poles)
            chosen = ["all" if k == n else some(roots, k) for roots, k in sides]
            if None not in chosen:
                return data, *chosen
    raise AssertionError
