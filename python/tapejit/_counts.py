"""Integers of any length, to and from their digits.

Python refuses to convert more than a few thousand digits, and takes quadratic time over them.
"""

from . import _core

# Python's limit cannot be set below this.
_SHORT_DIGITS = 640
_SHORT_BITS = 2000


class Count(int):
    """An `int` too long for Python to print, which prints all the same.

    Arithmetic gives plain integers, and `Count(n)` makes one of those printable again.
    """

    def __repr__(self) -> str:
        return digits(self)

    def __format__(self, spec: str) -> str:
        return repr(self) if spec in ("", "d") else super().__format__(spec)


def integer(text: str | int) -> int:
    """The integer that `text` spells, or is."""
    if isinstance(text, int) or len(text) <= _SHORT_DIGITS:
        return int(text)
    size = _core.integer(text.lstrip("-"))
    return Count(-size if text[0] == "-" else size)


def digits(number: int) -> str:
    """`number` in decimal."""
    if number.bit_length() <= _SHORT_BITS:
        return int.__repr__(number)
    size = abs(number).to_bytes(number.bit_length() // 8 + 1, "little")
    return ("-" if number < 0 else "") + _core.digits(size)
