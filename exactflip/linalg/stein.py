"""Stein and Sylvester equations, in O(n) matrix products and one solve.

Each sums a telescoping series against a polynomial that annihilates one coefficient, which
leaves X times a polynomial in the other.
"""

from exactflip.arithmetic.matrix import Matrix
from exactflip.arithmetic.polynomial import Polynomial
from exactflip.linalg.krylov import evaluated


def stein_factors(F: Matrix, G: Matrix, W: Matrix, p: Polynomial) -> tuple[Matrix, Matrix]:
    """S and T with X·T = S, for X − F·X·G = W and p(F) = 0.

    With p = Σcᵢxⁱ of degree n: T = Σcᵢ Gⁿ⁻ⁱ and S = Σcᵢ Sᵢ Gⁿ⁻ⁱ, where Sᵢ = Σ_{j<i} FʲWGʲ. T is
    singular exactly when an eigenvalue of F is the reciprocal of one of G.
    """
    partial, S = W, W * 0
    for c in p.coefficients[1:]:
        S = S @ G + partial * c
        partial = W + F @ partial @ G
    return S, evaluated(p.reversed(), G)


def stein(F: Matrix, G: Matrix, W: Matrix, p: Polynomial) -> Matrix:
    """X with X − F·X·G = W, where p annihilates F."""
    S, T = stein_factors(F, G, W, p)
    return T.T.solve(S.T).T


def sylvester(F: Matrix, G: Matrix, W: Matrix, p: Polynomial) -> Matrix:
    """X with F·X + X·G = W, where p annihilates F.

    Rᵢ = FⁱX − X(−G)ⁱ obeys Rᵢ₊₁ = FⁱW − RᵢG, and Σcᵢ Rᵢ = −X·p(−G).
    """
    R, S, power = W, W * 0, W
    for c in p.coefficients[1:]:
        S = S - R * c
        power = F @ power
        R = power - R @ G
    return evaluated(p, -G).T.solve(S.T).T


def is_unmixed(p: Polynomial) -> bool:
    """Whether no two roots of an exact polynomial have the product 1."""
    return p.gcd(p.reversed()).degree < 1
