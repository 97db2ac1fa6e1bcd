"""P = ΓPΓᵀ − ΓPCᵀ(Σ + CPCᵀ)⁻¹CPΓᵀ. The equation for Q is this one on the dual model."""

from dataclasses import dataclass
from functools import cached_property

from exactflip.arithmetic.field import Field
from exactflip.arithmetic.matrix import Matrix
from exactflip.arithmetic.results import confirm
from exactflip.linalg.stein import is_unmixed, stein
from exactflip.linalg.subspaces import Subspace


@dataclass(frozen=True, eq=False)
class Solution:
    """P = V·Y⁻¹·Vᵀ, where ΓV = VΛ and ΛᵀYΛ − Y = VᵀCᵀΣ⁻¹CV.

    Those two equations are the Riccati equation on the range of P, so they are what is checked.
    """

    subspace: Subspace
    Y: Matrix
    check: bool

    @cached_property
    def Y_inverse(self) -> Matrix:
        inverse = self.Y.inverse()
        if self.check:
            confirm((self.Y @ inverse).shifted(-1), "Y·Y⁻¹ = I")
        return inverse

    @cached_property
    def P(self) -> Matrix:
        return self.Y_inverse.congruence(self.subspace.V)

    def after(self, other: "Solution", field: Field) -> "Solution":
        """The solution with the same kernel once `other` has flipped the other side.

        P_Q = V(Y + VᵀQV)⁻¹Vᵀ, and Q_P likewise. `field` holds both solutions.
        """
        V, U = self.subspace.V, other.subspace.V
        if not (V.width and U.width):
            return self
        overlap = V.T.over(field) @ U
        return Solution(self.subspace, self.Y + other.Y_inverse.congruence(overlap), self.check)


def solve(
    Gamma: Matrix, C: Matrix, Sigma_inverse: Matrix, subspace: Subspace, check: bool
) -> Solution:
    """The solution whose range is `subspace`. Its eigenvalues are nonzero and not reciprocal."""
    V, Lambda = subspace.V, subspace.Lambda
    if subspace.hull and is_unmixed(subspace.hull[0].polynomial):
        hull, Z = subspace.hull
        Y = _stein(hull, C, Sigma_inverse).congruence(Z.T)
    else:
        Y = _stein(subspace, C, Sigma_inverse)
    if check:
        confirm(Gamma @ V - V @ Lambda, "the subspace is invariant")
        weight = Sigma_inverse.congruence((C @ V).T)
        confirm(Y.congruence(Lambda.T) - Y - weight, "the Riccati equation holds")
    return Solution(subspace, Y, check)


def _stein(subspace: Subspace, C: Matrix, Sigma_inverse: Matrix) -> Matrix:
    weight = Sigma_inverse.congruence((C @ subspace.V).T)
    return stein(subspace.Lambda.T, subspace.Lambda, -weight, subspace.polynomial)


def residual(Gamma: Matrix, C: Matrix, Sigma: Matrix, P: Matrix) -> Matrix:
    """The equation as it is printed, for a P from elsewhere."""
    gain = Gamma @ P @ C.T
    return Gamma @ P @ Gamma.T - gain @ (Sigma + C @ P @ C.T).solve(gain.T) - P
