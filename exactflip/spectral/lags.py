"""Between state space and polynomials in the lag operator L = 1/z."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from exactflip.arithmetic.field import Imprecise, Singular
from exactflip.arithmetic.matrix import Matrix, hstack, vstack
from exactflip.arithmetic.polynomial import Polynomial
from exactflip.arithmetic.quotients import Quotient
from exactflip.linalg.krylov import krylov
from exactflip.spectral.realization import Realization


def observer_form(ar: Sequence[Matrix], ma: Sequence[Matrix]) -> tuple[Matrix, Matrix, Matrix]:
    """An observable (A, B, C) of ar(L)⁻¹·ma(L), whose D is ma₀. Needs ar₀ = I."""
    m, order, field = ar[0].height, max(len(ar), len(ma)) - 1, ar[0].field
    ar, ma = ([*lags, *[Matrix.zeros(m, m)] * order] for lags in (ar, ma))
    lags, identity = range(1, order + 1), Matrix.identity(order * m, field)
    empty = Matrix.zeros(0, m, field)
    A = hstack(vstack(empty, *(-ar[k] for k in lags)), identity[:, :-m]) if order else identity
    B = vstack(empty, *(ma[k] - ar[k] @ ma[0] for k in lags))
    return A, B, identity[:m, :] if order else empty.T


def left_fraction(W: Sequence[Sequence[Quotient]]) -> tuple[list[Matrix], list[Matrix]]:
    """ar and ma of a square proper W(z), with one common denominator for each row."""
    field, m = W[0][0][0].field, len(W)
    denominators = []
    for row in W:
        common = row[0][1]
        for _, bottom in row[1:]:
            common *= bottom // common.gcd(bottom)
        denominators.append(common)
    rows = list(zip(W, denominators, strict=True))
    tops = [[(top * (d // bottom)).reversed(d.degree) for top, bottom in row] for row, d in rows]
    lags = range(max(d.degree for d in denominators) + 1)
    ar = [
        Matrix.of(
            (
                [d[d.degree - k] if i == j else 0 for j in range(m)]
                for i, d in enumerate(denominators)
            ),
            field,
        )
        for k in lags
    ]
    return ar, [Matrix.of(([p[k] for p in row] for row in tops), field) for k in lags]


def scalar_lags(polynomial: Polynomial, m: int) -> list[Matrix]:
    """det(I − LA)·I, from the characteristic polynomial of A."""
    return [Matrix.identity(m, polynomial.field) * c for c in polynomial.coefficients[::-1]]


def numerator(realization: Realization, ar: Sequence[Matrix], degree: int) -> list[Matrix]:
    """The coefficients of ar(L)·H(L), which is known to be a polynomial of at most that degree."""
    H = realization.markov(degree + 1)
    return [hstack(*ar[: k + 1]) @ vstack(*H[k::-1][: len(ar)]) for k in range(degree + 1)]


@dataclass
class LagForm:
    """Marks a model that came as (V)ARMA. `ar` and the degree of ma survive any flip of zeros."""

    ar: Sequence[Matrix] | None = None
    ma_degree: int = 0
    #: Settled by the first evaluation on intervals, so that later ones give the same form.
    _is_generic: bool | None = None

    def coefficients(
        self, realization: Realization, poles: Callable[[], Polynomial]
    ) -> tuple[Sequence[Matrix], Sequence[Matrix]]:
        if self.ar is not None:
            return self.ar, numerator(realization, self.ar, self.ma_degree)
        m = realization.C.height
        ar = (m > 1 and self._coprime_denominator(realization)) or scalar_lags(poles(), m)
        return ar, numerator(realization, ar, len(ar) - 1)

    def _coprime_denominator(self, realization: Realization) -> list[Matrix] | None:
        """Each output's first row of [C; CA; …] that depends on earlier ones gives a row of ar.

        Intervals cannot prove a dependence, so they manage only when the first n rows are a basis.
        """
        A, C = realization.A, realization.C
        n, m = C.width, C.height
        rows = krylov(A.T, C.T, n + 1)
        basis = list(range(n))
        try:
            if self._is_generic is False:
                return None
            inverse = rows.columns(basis).inverse()
        except Singular:
            basis = rows.pivots()
            inverse = rows.columns(basis).inverse()
        except Imprecise:
            if self._is_generic:
                raise
            self._is_generic = False
            return None
        self._is_generic = True
        orders = [sum(index % m == i for index in basis) for i in range(m)]
        weights = (inverse @ rows.columns(k * m + i for i, k in enumerate(orders))).rows
        ar = [
            [[int(lag == 0 and i == j) for j in range(m)] for i in range(m)]
            for lag in range(max(orders) + 1)
        ]
        for index, row in zip(basis, weights, strict=True):
            power, j = divmod(index, m)
            for i, order in enumerate(orders):
                if power <= order:
                    ar[order - power][i][j] = -row[i]
        lead, *rest = (Matrix.of(lag, rows.field) for lag in ar)
        return [Matrix.identity(m), *(lead.solve(lag) for lag in rest)]
