"""MATLAB- and NumPy-style assignments. They are parsed and evaluated here, never run."""

import re
from collections.abc import Iterator
from typing import Any

from exactflip import limits
from exactflip.arithmetic.entries import Reader, located
from exactflip.arithmetic.matrix import Matrix, hstack, vstack
from exactflip.arithmetic.tower import as_rational
from exactflip.errors import InputError
from exactflip.formats.reading.keys import (
    FUNCTION_KEYS,
    KEYS,
    LAG_KEYS,
    TEXT_KEYS,
    canonical,
    with_canonical_keys,
)
from exactflip.syntax import tree
from exactflip.syntax.parser import Parser

# Lines that scripts start with, and that say nothing about the model.
_PREAMBLE = re.compile(
    r"^[ \t]*(?:import \w|from [\w.]+ import |(?:clear|clc|close|format)\b(?![ \t]*=))[^\n=]*$",
    re.M,
)
# A leading letter, unlike a leading \b, lets the search skip through a large file.
_NUMPY = re.compile(r"n(?<=\bn)(?:p|umpy)\.")
_WRAPPERS = ("array", "asarray", "matrix", "mat", "Matrix")
_FILLS = {"zeros": 0, "ones": 1}

Value = Any
"""A scalar, a `Matrix`, or a list of values, whose orientation is still open."""


def read_assignments(text: str, reader: Reader) -> dict[str, Any]:
    """The values by key. A name that is no key must be used by a later line."""
    script = _Script(reader, is_python=bool(_NUMPY.search(text)))
    statements = list(_statements(Parser(_PREAMBLE.sub("", text), comments=True)))
    for name, node in statements:
        if canonical(name) == "symbols":
            reader.declare_names(_words(node))
    for name, node in statements:
        with located(f"line {node.place.line}, {name}"):
            script.assign(name, node)
    helpers = {name for name in script.used if name not in KEYS}
    return with_canonical_keys(item for item in script.values.items() if item[0] not in helpers)


def _statements(parser: Parser) -> Iterator[tuple[str, tree.Node]]:
    while parser.peek().kind != "end":
        if parser.accept("\n") or parser.accept(";"):
            continue
        if parser.peek().kind != "name":
            raise parser.unexpected("an assignment such as A = [1 2; 3 4], or a JSON object,")
        first = parser.take()
        if first.text == "syms":
            names = []
            while parser.peek().kind == "name":
                names.append(parser.take().text)
            yield (
                "symbols",
                tree.Text(first.place, " ".join(n for n in names if n not in ("z", "real"))),
            )
            continue
        parser.expect("=")
        yield first.text, parser.expression()
        if parser.peek().text == "," and parser.peek(1).kind == "name":
            parser.take()
        elif parser.peek().text not in (";", "\n", ""):
            raise parser.unexpected("an operator or the end of the statement")


def _words(node: tree.Node) -> list[str]:
    match node:
        case tree.Text(text=text) | tree.Name(name=text):
            return text.replace(",", " ").split()
        case tree.Brackets(rows=rows):
            return [word for row in rows for item in row for word in _words(item)]
    raise node.place.error("expected text in quotes")


class _Script:
    def __init__(self, reader: Reader, is_python: bool) -> None:
        self.reader, self.is_python = reader, is_python
        self.values: dict[str, Value] = {}
        self.used: set[str] = set()

    def assign(self, name: str, node: tree.Node) -> None:
        key = canonical(name)
        if name in self.values:
            raise InputError("it is assigned twice")
        if key in FUNCTION_KEYS:
            self.reader.declare_variable()
        if key in TEXT_KEYS:
            self.values[name] = node.text if isinstance(node, tree.Text) else " ".join(_words(node))
        elif key == "dt" and isinstance(node, tree.Name) and node.name in ("True", "None"):
            self.values[name] = True
        elif key in LAG_KEYS and isinstance(node, tree.Brackets) and len(node.rows) == 1:
            self.values[name] = [self._value(item) for item in node.rows[0]]
        else:
            self.values[name] = self._value(node)

    def _value(self, node: tree.Node) -> Value:
        match node:
            case tree.Text(text=text):
                return self.reader.scalar(text)
            case tree.Name(name=name) if name in self.values and canonical(name) not in TEXT_KEYS:
                self.used.add(name)
                return self.values[name]
            case tree.Brackets():
                return self._brackets(node)
            case tree.Transpose(operand=operand):
                return self._matrix(self._value(operand)).T
            case tree.Sum(terms=terms):
                return self._sum(
                    [self._product([(1, sign), (1, self._value(x))]) for sign, x in terms]
                )
            case tree.Product(factors=factors):
                return self._product([(exponent, self._value(x)) for exponent, x in factors])
            case tree.Power(base=base, exponent=exponent):
                return self.reader.power(self._scalar(base), self._scalar(exponent))
            case tree.Call():
                return self._call(node)
        return self.reader.from_tree(node)

    def _scalar(self, node: tree.Node) -> Value:
        value = self._value(node)
        if _is_array(value):
            raise InputError("expected a single number, not a matrix")
        return value

    def _matrix(self, value: Value) -> Matrix:
        if isinstance(value, Matrix):
            return value.over(self.reader.field)
        return self.reader.matrix("the matrix", value, 1)

    def _brackets(self, node: tree.Brackets) -> Value:
        rows = [[self._value(item) for item in row] for row in node.rows]
        if not any(isinstance(x, Matrix) for row in rows for x in row):
            if len(rows) <= 1:
                return rows[0] if rows else []
            if not any(isinstance(x, list) for row in rows for x in row):
                return self.reader.matrix("the matrix", rows)
        if self.is_python and len(rows) == 1:
            return rows[0]
        grid = [[self._matrix(x) for x in row] for row in rows]
        if any(M.height != row[0].height for row in grid for M in row):
            raise InputError("the blocks in a row differ in height")
        limits.DIMENSION.enforce(
            max(sum(row[0].height for row in grid), *(sum(M.width for M in row) for row in grid))
        )
        lines = [hstack(*row) for row in grid]
        if any(M.width != lines[0].width for M in lines):
            raise InputError("the rows differ in length")
        return vstack(*lines)

    def _sum(self, terms: list[Value]) -> Value:
        if not any(map(_is_array, terms)):
            return self.reader.add(terms)
        if len(terms) == 1:
            return terms[0]
        matrices = [self._matrix(term) for term in terms]
        if any(M.shape != matrices[0].shape for M in matrices):
            raise InputError("the terms of a sum differ in shape")
        return self._bounded(sum(matrices[1:], matrices[0]))

    def _product(self, factors: list[tuple[int, Value]]) -> Value:
        if any(_is_array(x) and exponent < 0 for exponent, x in factors):
            raise InputError("cannot divide by a matrix")
        scale = self.reader.multiply(
            self.reader.power(x, e) for e, x in factors if not _is_array(x)
        )
        arrays = [x for _, x in factors if _is_array(x)]
        if not arrays:
            return scale
        if len(arrays) == 1 and isinstance(arrays[0], list):
            return [self._product([(1, scale), (1, x)]) for x in arrays[0]]
        if len(arrays) > 1 and self.is_python:
            raise InputError(
                "`*` between arrays multiplies entries in NumPy and matrices in MATLAB; write "
                "out the result"
            )
        product, *others = map(self._matrix, arrays)
        for M in others:
            if product.width != M.height:
                raise InputError(
                    f"cannot multiply {product.height}×{product.width} by {M.height}×{M.width}"
                )
            product = self._bounded(product @ M)
        return self._bounded(product * scale)

    def _bounded(self, M: Matrix) -> Matrix:
        """A short line must not make a matrix that no file could hold."""
        limits.POWER_BITS.enforce(M.bits * (M.height * M.width // 100 + 1))
        return self.reader.matrix("the matrix", M) if M.field.symbols else M

    def _call(self, node: tree.Call) -> Value:
        name, arguments = node.name.rpartition(".")[2], node.arguments
        if any(keyword != "dtype" for keyword, _ in node.keywords):
            raise InputError(f"{name[:40]} takes no keyword here but dtype")
        if name in _WRAPPERS and len(arguments) == 1:
            return self._value(arguments[0])
        if name == "sqrt" and len(arguments) == 1:
            return self.reader.power(self._scalar(arguments[0]), self.reader.scalar("1/2"))
        if name == "diag" and len(arguments) == 1:
            entries = self._matrix(self._value(arguments[0]))
            if min(entries.shape) > 1:
                raise InputError("diag takes a list of numbers")
            return Matrix.block_diagonal([Matrix.of([[x]], entries.field) for x in entries])
        if name not in ("eye", "identity", *_FILLS):
            return self.reader.from_tree(node)
        sizes = self._sizes(arguments)
        if name in _FILLS and len(sizes) == 1 and "." in node.name:
            return [_FILLS[name]] * sizes[0]
        return Matrix.of(
            [_FILLS.get(name, int(i == j)) for j in range(sizes[-1])] for i in range(sizes[0])
        )

    def _sizes(self, arguments: tuple[tree.Node, ...]) -> list[int]:
        values = [self._value(argument) for argument in arguments]
        values = values[0] if len(values) == 1 and isinstance(values[0], list) else values
        sizes = [None if _is_array(x) else as_rational(x) for x in values]
        counts = [
            int(x.numerator) for x in sizes if x is not None and x.denominator == 1 and x >= 0
        ]
        if len(counts) != len(sizes) or len(counts) not in (1, 2):
            raise InputError("expected one or two sizes, as whole numbers")
        limits.DIMENSION.enforce(max(counts))
        return counts


def _is_array(value: Value) -> bool:
    return isinstance(value, Matrix | list)
