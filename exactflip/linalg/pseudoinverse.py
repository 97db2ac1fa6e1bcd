"""The Moore–Penrose inverse."""

from exactflip.arithmetic.field import Imprecise
from exactflip.arithmetic.matrix import Matrix


def pseudoinverse(M: Matrix, rank_at_most: int | None = None) -> Matrix:
    """M⁺ = Gᵀ(FᵀMGᵀ)⁻¹Fᵀ, where F is a basis of M's columns and G one of its rows.

    Intervals can prove that a rank is at least r, never that it is no more. They need the bound
    from elsewhere, and raise `Imprecise` unless it is reached.
    """
    columns = M.pivots()
    bound = min(*M.shape, M.width if rank_at_most is None else rank_at_most)
    if not M.field.exact and len(columns) != bound:
        raise Imprecise
    if len(columns) == M.height == M.width:
        return M.inverse()
    F = M.fraction()[0].columns(columns)
    rows = F.T.pivots()
    if len(rows) != len(columns):
        raise Imprecise
    G = M.fraction()[0].take(rows, range(M.width))
    return G.T @ (F.T @ M @ G.T).solve(F.T)
