"""Turns what callers give into what the native module takes."""

import operator
import os
import re
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Literal, TypeAlias

from ._counts import digits

Engine: TypeAlias = Literal["auto", "interp", "jit", "leap"]
LeftEdge: TypeAlias = Literal["stay", "halt"]
Source: TypeAlias = str | bytes | os.PathLike[str]
Input: TypeAlias = str | int
Steps: TypeAlias = int | float | str
States: TypeAlias = str | Iterable[str]

_FILE_NAME = re.compile(r"[^\n,;=()]*\.[a-z1][a-z0-9]*")


def source(given: Source, name: str) -> tuple[str, bytes]:
    """The name and bytes of a file, or `name` and the text itself.

    A string is a path if there is such a file, or if it ends as a file's name does.
    """
    if isinstance(given, bytes):
        return name, given
    if isinstance(given, str) and not (os.path.isfile(given) or _FILE_NAME.fullmatch(given)):
        return name, given.encode()
    return os.fspath(given), Path(given).read_bytes()


def steps(count: Steps) -> str:
    """A float stands for its shortest digits, so that `1e30` is exact."""
    if isinstance(count, str):
        return count
    if isinstance(count, float):
        return float.__repr__(count).replace("e+", "e").removesuffix(".0")
    return digits(operator.index(count))


def whole(count: int | float) -> int:
    """The integer that `count` stands for in `steps`, which can be added to without rounding."""
    exact = Fraction(steps(count)) if isinstance(count, float) else Fraction(operator.index(count))
    if exact.denominator != 1:
        raise ValueError(f"{count} is not a whole number of steps")
    return exact.numerator


def limits(
    max_steps: Steps | None, timeout: float | None, max_memory: int | None, prove: bool = False
) -> tuple[str | None, float | None, int | None, bool]:
    return None if max_steps is None else steps(max_steps), timeout, max_memory, prove


def start(
    inputs: tuple[Input, ...], tape: str | None, state: str | None
) -> tuple[list[str], str | None, str | None]:
    return [it if isinstance(it, str) else digits(operator.index(it)) for it in inputs], tape, state


def states(names: States) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
