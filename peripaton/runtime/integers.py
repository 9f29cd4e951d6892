"""Integers of any length to and from decimal digits.

Python refuses to convert more than a few thousand digits, by a setting of the whole process that
is not ours to change. Halving the number avoids both the refusal and quadratic time.
"""

from __future__ import annotations

from functools import cache

_SAFE_DIGITS = 600
_SAFE_BITS = 1900


def integer_from_digits(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return integer_from_digits(digits[:-half]) * scale + integer_from_digits(digits[-half:])


def digits_of_integer(number: int) -> str:
    if number.bit_length() <= _SAFE_BITS:
        return str(number)
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)
    power_of_two = cache(lambda exponent: exact.power(2, exponent))

    def convert(part: int, bits: int) -> Decimal:
        if bits <= _SAFE_BITS:
            return Decimal(part)
        half = bits // 2
        high, low = convert(part >> half, bits - half), convert(part & ((1 << half) - 1), half)
        return exact.fma(high, power_of_two(half), low)

    return "-" * (number < 0) + str(convert(abs(number), number.bit_length()))
