"""One matrix as CSV or as columns of numbers."""

import csv
import re

from exactflip import limits
from exactflip.errors import InputError

# A spreadsheet's #N/A or #DIV/0! is an entry, to be refused as such.
_COMMENT = re.compile(r"\s*(?:%|sep=|#(?!N/A|[A-Z/0]+[!?]))")
_COMMA_DECIMALS = re.compile(r"[-+−]?[\d.]+,\d[-+\deE]*(?: +[-+−]?[\d.]+(?:,\d[-+\deE]*)?)*")


def read_table(text: str) -> list[list[str]]:
    """Comment lines, blank lines, and columns that are empty throughout are passed over."""
    limits.VALUES.enforce(text.count("\n"))
    lines = [
        (number, line)
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(' \t,;"') and not _COMMENT.match(line)
    ]
    limits.DIMENSION.enforce(len(lines))
    rows = [_cells(number, line, len(lines)) for number, line in lines]
    for (number, _), row in zip(lines, rows, strict=True):
        if len(row) != len(rows[0]):
            raise InputError(
                f"line {number} has {len(row)} entries but line {lines[0][0]} has {len(rows[0])}"
            )
    used = [j for j in range(len(rows[0]) if rows else 0) if any(row[j] for row in rows)]
    return [[row[j] for j in used] for row in rows]


def _cells(number: int, line: str, height: int) -> list[str]:
    line = line.strip().removesuffix(";") if ";" not in line.strip()[:-1] else line.strip()
    separator = next((s for s in ";\t," if s in line), " ")
    limits.VALUES.enforce(line.count(separator))
    try:
        cells = (
            line.split()
            if separator == " "
            else next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        )
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    is_split = (
        separator == ","
        and (len(cells) > height or " " in line)
        and _COMMA_DECIMALS.fullmatch(line)
    )
    if is_split or any(_COMMA_DECIMALS.fullmatch(cell) for cell in cells):
        raise InputError(
            f"line {number} seems to have a decimal comma; write decimals with a point"
        )
    return [cell.removesuffix(",") for cell in cells]
