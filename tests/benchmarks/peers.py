"""The same work in plain SymPy, in PARI/GP, by a Kronecker solve, and in mpmath."""

import mpmath
import sympy
from sympy import QQ
from sympy.polys.matrices import DomainMatrix


def plain_sympy(data, zeros, poles):
    """One zero and one pole by the paper's formulas, with jordan_form, pinv and simplify."""
    A, B, C, _ = map(sympy.Matrix, data)

    def solution(M, weight, root):
        T, J = M.jordan_form()
        k = min(range(M.rows), key=lambda i: abs(complex(J[i, i]) - complex(root)))
        v = T[:, k]
        return sympy.simplify(v * v.T * (J[k, k] ** 2 - 1) / (v.T * weight * v)[0])

    P, Q = solution(A - B * C, C.T * C, zeros[0]), solution(A.T, B * B.T, poles[0])
    projector = P * P.pinv()
    return sympy.simplify((projector * Q * projector + P.pinv()).pinv())


_GP = r"""
(stein = (G, W) -> my(n = #G, K = matrix(n^2, n^2, p, q,
    G[(q-1)\n+1, (p-1)\n+1] * G[(q-1)%n+1, (p-1)%n+1] - (p == q)),
    y = matsolve(K, vector(n^2, p, W[(p-1)\n+1, (p-1)%n+1])~));
  matrix(n, n, i, j, y[(i-1)*n+j]));
(sums = (G, k) -> my(r = polroots(charpoly(100*G)), h = 1);
  forsubset([#G, k], S, h *= 'x - sum(i = 1, k, r[S[i]])); round(real(h)));
(span = (G, h, k, t) -> my(T = subst(h, 'x, t), F = nffactor(T, charpoly(100*G))[,1],
    g = [f | f <- F, poldegree(f) == k && polcoef(f, k-1) == -Mod(t, T)][1]);
  matker(subst(g, 'x, 100*G)));
(solution = (G, W, h, k, t) -> my(V = span(G, h, k, t)); V * (V~ * stein(G, W) * V)^-1 * V~);
(paired = (A, B, C, h, k, l, j) -> my(G = A - B*C, Q = solution(A~, B*B~, l, j, 'u),
    V = span(G, h, k, 'y), Y = V~ * stein(G, C~*C) * V);
  V * (Y + V~ * Q * V)^-1 * V~);
"""


def pari(data, zeros, poles):
    """A function that runs the Stein solve, nffactor, matker and V(VᵀYV)⁻¹Vᵀ, and one that
    evaluates its first entry at the chosen roots.

    PARI is handed the polynomial of each field, and is not timed for finding it.
    """
    from cypari import pari as gp

    gp.allocatemem(2**29, 2**33, silent=True)
    gp("default(debugmem, 0); default(realprecision, 2000); 'x; 'y; 'u")
    gp(_GP.replace("\n", " "))
    for name, M in zip("ABC", data, strict=False):
        gp(f"{name} = [{';'.join(','.join(map(str, row)) for row in M)}]")
    values = [[complex(root) for root in side] for side in (zeros, poles)]
    k, j = (sum(2 if root.imag else 1 for root in side) for side in values)
    gp(f"h = sums(A - B*C, {k}); l = sums(A, {j})")
    call = f"paired(A, B, C, h, {k}, l, {j})" if j else f"solution(A - B*C, C~*C, h, {k}, 'y)"

    def first_entry():
        entry = "liftall(R[1,1])"
        for side, polynomial, variable in zip(values, "hl", "yu", strict=True):
            near = 100 * sum(root.real * (2 if root.imag else 1) for root in side)
            root = f"vecsort(polrootsreal({polynomial}), r -> abs(r - ({near})))[1]"
            entry = f"subst({entry}, '{variable}, {root})" if side else entry
        return float(gp(entry))

    return lambda: gp(f"R = {call}; 0"), first_entry


def kronecker(data, symmetric=False):
    """A function that solves both Stein equations as linear systems, which are built untimed.

    They have n² unknowns, or with `symmetric` only those of one triangle.
    """
    A, B, C, _ = (DomainMatrix.from_Matrix(sympy.Matrix(M)).convert_to(QQ) for M in data)
    n = A.shape[0]
    places = [(i, j) for i in range(n) for j in range(i if symmetric else 0, n)]
    systems = []
    for F, W in ((A - B * C, C.transpose() * C), (A.transpose(), B * B.transpose())):
        F, W = F.to_list(), W.to_list()
        rows = [
            [
                F[p][i] * F[q][j]
                + int(symmetric and p != q) * F[q][i] * F[p][j]
                - int((p, q) == (i, j))
                for p, q in places
            ]
            for i, j in places
        ]
        right = DomainMatrix([[W[i][j]] for i, j in places], (len(places), 1), QQ)
        systems.append((DomainMatrix(rows, (len(places),) * 2, QQ), right))
    return lambda: [M.lu_solve(right) for M, right in systems]


def mpmath_eig(data, digits):
    with mpmath.workdps(digits):
        A, B, C, _ = (mpmath.matrix(sympy.Matrix(M).evalf(digits).tolist()) for M in data)
        return mpmath.eig(A - B * C)
