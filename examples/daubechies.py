"""Daubechies' filters, as the minimum-phase factors of their product filters."""

import mpmath
import sympy

import exactflip as ef

z = sympy.Symbol("z")


def filter_of(order: int) -> ef.System:
    """The product filter is 2·cos²ᴺ(ω/2)·Σ C(N−1+k, k)·sin²ᵏ(ω/2), of degree 2N − 1."""
    sine = (2 - z - 1 / z) / 4
    series = sum(sympy.binomial(order - 1 + k, k) * sine**k for k in range(order))
    product = sympy.expand(2 * (1 - sine) ** order * series)
    return ef.factorize(autocovariance=[product.coeff(z, k) for k in range(2 * order)])


four_taps = filter_of(2)
print("Order 2:", [sympy.expand(lag[0] * four_taps.D[0]) for lag in four_taps.ma])

with mpmath.workdps(45):
    numeric = filter_of(10).numeric(45)
    taps = [lag[0] * numeric.D[0] for lag in numeric.ma]
    print("Order 10, first tap:", mpmath.nstr(taps[0], 40))
    print("The square of their sum:", mpmath.nstr(sum(taps) ** 2, 40))
