"""Integers to and from decimal text at any length.

Python refuses more than 4,300 digits unless a process-wide switch is thrown, and that switch
belongs to the caller. Splitting in halves stays under the lowest value it can have.
"""

from fractions import Fraction

_SAFE_DIGITS = 600


def read_integer(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    return read_integer(digits[:-half]) * int(10**half) + read_integer(digits[-half:])


def write_integer(number: int) -> str:
    if number < 0:
        return "-" + write_integer(-number)
    if number.bit_length() <= 3 * _SAFE_DIGITS:
        return str(number)
    half = number.bit_length() * 3 // 20
    high, low = divmod(number, 10**half)
    return write_integer(high) + write_integer(low).zfill(half)


def write_fraction(number: Fraction) -> str:
    numerator = write_integer(number.numerator)
    if number.denominator == 1:
        return numerator
    return f"{numerator}/{write_integer(number.denominator)}"
