"""What each result tells a reader."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import singledispatch
from typing import Any

import sympy

from exactflip.arithmetic.results import Result
from exactflip.errors import InputError
from exactflip.formats.writing import notation
from exactflip.formats.writing.document import (
    Block,
    Formula,
    Heading,
    Line,
    Listing,
    Math,
    Matrices,
    Paragraph,
    Table,
)
from exactflip.formats.writing.notation import Shown, formula, sentence
from exactflip.formats.writing.records import model_record
from exactflip.linalg.spectrum import Eigenvalue
from exactflip.proof.verdict import Counterexample, Verdict
from exactflip.riccati.comparison import Comparison
from exactflip.riccati.solution import Solution, Solutions
from exactflip.spectral.factor import SpectralFactor
from exactflip.spectral.facts import Facts
from exactflip.spectral.flip import Flip
from exactflip.spectral.listing import Factors
from exactflip.spectral.model import Model, Side
from exactflip.spectral.system import System
from exactflip.spectral.values import distinguishing_digits


@singledispatch
def report(result: Any, shown: Shown) -> Iterator[Block]:
    raise InputError(f"a {type(result).__name__} is no result of exactflip")


def _titled(title: str, name: str | None) -> Heading:
    return Heading(f"{name}: {title[0].lower()}{title[1:]}" if name else title)


def _root_digits(shown: Shown, *lists: Iterable[Eigenvalue]) -> int:
    return max(
        shown.digits - 2, *(distinguishing_digits([e.root for e in listed]) for listed in lists)
    )


def _in_lags(e: Eigenvalue, digits: int) -> Line:
    if e.root.is_zero:
        return "none"
    root = e.root.image_in(e.root.factor.reciprocal, e.boundary)
    return notation.roots([Eigenvalue(root if root.leads else root.conjugate, 1, None)], digits)


def _where(e: Eigenvalue) -> str:
    return e.side or "unknown"


def moves(flip: Flip, shown: Shown) -> Table:
    """Which roots went where."""
    rows: list[list[Line]] = []
    has_lags = flip.model.origin.lags is not None
    for side, half in flip.halves.items():
        before = flip.model.spectrum(side).eigenvalues
        digits = _root_digits(shown, before)
        for e in (e for e in before if e.root.leads):
            moved = half.selection.choice.get(e.root, 0)
            for count, root in (
                (moved, half.image(e.root.conjugate) if moved else e.root),
                (e.multiplicity - moved, e.root),
            ):
                old, new = e.copies(count), Eigenvalue(root, count, None)
                if count:
                    row = [
                        side.value,
                        notation.roots([old], digits),
                        "stays" if root is e.root else notation.roots([new], digits),
                        _where(new),
                    ]
                    rows.append(
                        row
                        + [_in_lags(old, digits), "" if root is e.root else _in_lags(new, digits)]
                        * has_lags
                    )
    return Table(["", "z before", "z after", "now", *["L before", "L after"] * has_lags], rows)


def lag_polynomials(factor: SpectralFactor, shown: Shown) -> Iterator[Block]:
    yield Paragraph(sentence("As $ar(L) y = ma(L) e$, where $e$ has the covariance $Sigma$:"))
    for name in factor.SEQUENCES:
        is_exact = bool(factor.field.symbols) or (factor.is_short(name) and not shown.insists)
        if is_exact:
            grids = [notation.grid(M) for M in getattr(factor, name)]
        else:
            grids = [shown.decimals(piece) for piece in factor.pieces(name, shown.digits)]
        labels = [
            formula(f"{name}_{k} =") if is_exact else notation.approximately(f"{name}_{k}")
            for k in range(len(grids))
        ]
        if factor.model.outputs > 1:
            yield Matrices(list(zip(labels, grids, strict=True)))
        else:
            start = formula(f"{name}(L) =") if is_exact else notation.approximately(f"{name}(L)")
            yield Formula(notation.polynomial(start, [grid.cells[0][0] for grid in grids], "L"))
    yield shown.matrices(factor, "Sigma")


def _closing(result: Result, shown: Shown, checked: str | None) -> Iterator[Block]:
    if not result.plan.exact:
        lines = ["Computed on intervals."]
    elif shown.has_decimals:
        degree = result.field.degree
        where = f"a number field of degree {degree}" if degree > 1 else "the rationals"
        lines = [f"Exact, over {where}; the JSON format holds the exact entries."]
    else:
        lines = ["Exact."]
    lines += shown.remarks()
    if checked and result.plan.settings.check:
        lines.append(
            f"Checked {'exactly' if result.plan.exact else 'within the enclosures'}: {checked}."
        )
    yield from map(Paragraph, (*result.notes, " ".join(lines)))


def conditions(flip: Flip) -> Iterator[Block]:
    if flip.conditions:
        parts = [
            part for condition in flip.conditions for part in (", ", notation.expression(condition))
        ]
        yield Paragraph(sentence("These forms hold when {}.", parts[1:]))


def factor_matrices(flip: Flip, shown: Shown) -> Iterator[Block]:
    has_root = not flip.field.symbols or flip.model.outputs < 3 or flip.Sigma.is_diagonal()
    yield shown.matrices(
        flip,
        *(("A", "B", "C", "D") if has_root else ("A", "C")),
        "K",
        *["Sigma"] * (not flip.model.origin.lags),
    )


@report.register
def _flip(flip: Flip, shown: Shown) -> Iterator[Block]:
    moved = [side for side, half in flip.halves.items() if half.chosen]
    yield _titled("Spectral factor", flip.model.origin.name)
    yield moves(flip, shown) if moved else root_table(flip.model, shown)
    if flip.model.origin.lags:
        yield from lag_polynomials(flip, shown)
    if moved:
        yield Heading("Riccati solutions", 2)
        yield shown.matrices(
            flip,
            *(
                ("P", "Q", "P_Q", "Q_P")
                if len(moved) == 2
                else "P"
                if moved == [Side.ZERO]
                else "Q"
            ),
        )
    yield Heading("State space", 2)
    yield Paragraph(sentence("$W(z) = C(zI - A)^-1B + D$, with $K = BD^-1$ and $Sigma = DD'$."))
    yield from factor_matrices(flip, shown)
    yield from conditions(flip)
    checked = "both Riccati equations hold, Φ is unchanged, and the chosen roots moved"
    yield from _closing(flip, shown, checked if moved else None)


def root_table(model: Model, shown: Shown) -> Table:
    rows: list[list[Line]] = []
    has_lags = model.origin.lags is not None
    for side in Side:
        listed = model.spectrum(side).eigenvalues
        digits = _root_digits(shown, listed)
        for e in (e for e in listed if e.root.leads):
            blocks = ", ".join(map(str, e.blocks)) if e.blocks else "unknown"
            rows.append(
                [
                    side.value,
                    notation.roots([e], digits),
                    *[_in_lags(e, digits)] * has_lags,
                    _where(e),
                    blocks,
                ]
            )
    return Table(["", "z", *["L"] * has_lags, "unit circle", "Jordan blocks"], rows)


def model_matrices(system: System, shown: Shown) -> Matrices:
    return shown.matrices(
        system, *(("A", "K", "C", "Sigma") if system.model.origin.D is None else "ABCD")
    )


@report.register
def _system(system: System, shown: Shown) -> Iterator[Block]:
    facts = Facts.of(system)
    yield _titled(system.title, system.name)
    if system.model.origin.lags:
        yield from lag_polynomials(system, shown)
    yield model_matrices(system, shown)
    yield root_table(system.model, shown)
    yield Table(
        ["assumption", "holds"],
        [[a.text, "yes" if a.holds else f"no: {a.exception}"] for a in facts.assumptions],
    )
    if facts.count is not None:
        many = f"{facts.count:,}" if facts.finite else "infinitely many"
        yield Paragraph(f"Minimal square spectral factors: {many}.")
    yield from map(Paragraph, facts.notes)
    yield from _closing(system, shown, None)


@report.register
def _factors(factors: Factors, shown: Shown) -> Iterator[Block]:
    digits = _root_digits(shown, *(factors.model.spectrum(side).eigenvalues for side in Side))
    families: dict[Any, tuple[int, Flip, Side]] = {}

    def rows() -> Iterator[Sequence[Line]]:
        for number, flip in enumerate(factors.unsolved(), 1):
            zeros, poles = flip.halves.values()
            kinds = ["causal"] * all(e.side in ("inside", "on") for e in poles.afterwards)
            kinds += ["minimum phase"] * all(e.side in ("inside", "on") for e in zeros.afterwards)
            for side, half in flip.halves.items():
                if half.is_family:
                    first = families.setdefault(
                        (side, repr(half.selection.subspace)), (number, flip, side)
                    )[0]
                    kinds.append(f"{side.value} family {first}")
            yield [
                str(number),
                *(notation.roots(half.afterwards, digits) for half in (poles, zeros)),
                ", ".join(kinds),
            ]

    title = (
        f"{factors.count:,} spectral factors"
        if factors.finite
        else f"Infinitely many spectral factors, in {factors.count:,} entries"
    )
    yield _titled(title, factors.model.origin.name)
    yield from map(Paragraph, factors.notes)
    yield Table(["", "poles", "zeros", ""], rows())
    for number, flip, side in families.values():
        yield Paragraph(f"The {side.value} family {number}:")
        yield shown.matrices(flip, "P" if side is Side.ZERO else "Q")


def statement(solution: Solution | Solutions) -> Formula:
    return Formula(formula(solution.equation))


def _solution_body(solution: Solution, shown: Shown) -> Iterator[Block]:
    yield shown.matrices(solution, *solution.names)
    what = "Eigenvalues of A" if solution.problem.is_linear else "Closed-loop poles"
    yield Paragraph(
        [f"{what}: ", *notation.roots(solution.poles, _root_digits(shown, solution.poles)), "."]
    )


@report.register
def _solution(solution: Solution, shown: Shown) -> Iterator[Block]:
    yield Heading(
        "Solution" if solution.problem.is_linear else f"{solution.stability} solution".capitalize()
    )
    yield statement(solution)
    yield from _solution_body(solution, shown)
    if solution.stability == "marginal" and not solution.problem.is_linear:
        yield Paragraph(
            f"There is no stabilizing solution: closed-loop poles lie on {solution.problem.boundary.value}."
        )
    yield from _closing(solution, shown, "X is symmetric and solves the equation")


@report.register
def _solutions(solutions: Solutions, shown: Shown) -> Iterator[Block]:
    count = solutions.count
    yield Heading(
        f"All real symmetric solutions: {count}"
        if solutions.finite
        else "Real symmetric solutions: not a finite list"
    )
    yield statement(solutions)
    yield from map(Paragraph, solutions.notes)
    for number, solution in enumerate(solutions, 1):
        kind = "" if solution.problem.is_linear else f": {solution.stability}"
        yield Heading(
            f"{'Family' if solution.parameters else 'Solution'} {number}{kind} ({solution.arithmetic})",
            2,
        )
        yield from _solution_body(solution, shown)
    yield from map(Paragraph, shown.remarks())


@report.register
def _comparison(comparison: Comparison, shown: Shown) -> Iterator[Block]:
    reference = comparison.reference
    yield Heading(
        f"Comparison with the {'' if reference.problem.is_linear else f'{reference.stability} '}solution"
    )
    yield statement(reference)
    yield from map(Paragraph, str(comparison).split("\n"))
    if not comparison.is_exact:
        label = Math("correct digits:", r"\text{correct digits:}")
        yield Matrices([(label, notation.grid(sympy.Matrix(comparison.entry_digits)))])
        yield shown.matrices(reference, "X")
    if comparison.nearer:
        yield shown.matrices(comparison.nearer, ("X", "X_other"))


@report.register
def _verdict(verdict: Verdict, shown: Shown) -> Iterator[Block]:
    yield Heading(f"Verdict: {verdict.verdict}")
    rows = [
        [
            f.verdict + (f" to {f.bound}" if f.bound else ""),
            f.name + (f" ({f.detail})" if f.detail else ""),
        ]
        for f in verdict.findings
    ]
    yield Table(["verdict", "statement"], rows)
    if verdict.assumptions:
        yield Paragraph(f"Assumed: {'; '.join(verdict.assumptions)}.")
    if verdict.bound:
        yield Paragraph(
            f"On intervals, no entry of a residual exceeds {verdict.bound}. That is not a proof."
        )
    if verdict.counterexample:
        yield from _counterexample(verdict.counterexample)
    yield from map(Paragraph, verdict.notes)


def _counterexample(example: Counterexample) -> Iterator[Block]:
    yield Heading("Counterexample", 2)
    if example.model:
        if example.model.plan.exact and example.model.states <= 6:
            lines = (
                f"  {json.dumps(key)}: {json.dumps(value)}"
                for key, value in model_record(example.model).items()
            )
            yield Listing("{\n" + ",\n".join(lines) + "\n}")
        zeros, poles = (", ".join(roots) or "none" for roots in (example.zeros, example.poles))
        yield Paragraph(f"Zeros flipped: {zeros}. Poles flipped: {poles}.")
    yield Matrices(
        [(notation.named(name, M), notation.grid(M)) for name, M in example.matrices.items()]
    )
