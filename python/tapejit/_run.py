"""A run that is advanced in stages."""

import os
from dataclasses import dataclass

from . import _arguments, _core
from ._arguments import Engine, Input, Source, Steps
from ._counts import integer
from ._errors import warn
from ._machine import Machine, machine_of
from ._results import Result


@dataclass(frozen=True)
class Cells:
    """A tape from its first mark to its last."""

    start: int
    """The position of the first cell."""
    symbols: bytes
    """A byte a cell, with 0 for the blank. `numpy.frombuffer(symbols, numpy.uint8)` views it."""
    alphabet: list[str]
    """The text of each symbol."""


class Run:
    """A run of `machine` that stands at step 0 until it is advanced.

    One thread at a time may use it.
    """

    def __init__(
        self,
        machine: Machine | Source,
        *inputs: Input,
        engine: Engine = "auto",
        tape: str | None = None,
        state: str | None = None,
    ) -> None:
        start = _arguments.start(inputs, tape, state)
        self._core = _core.Run(machine_of(machine)._core, start, engine)
        warn(self._core.warnings(), 1)

    @classmethod
    def resume(cls, path: str | os.PathLike[str], *, engine: Engine = "auto") -> "Run":
        """The run in a checkpoint that `save` or the command wrote."""
        run = cls.__new__(cls)
        run._core = _core.Run.resume(path, engine)
        return run

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a checkpoint. It replaces only a file that this run saved or was resumed from.

        No other run can save to the file while this one exists.
        """
        self._core.save(path)

    def advance(
        self,
        steps: int | float | None = None,
        *,
        max_steps: Steps | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
        prove: bool = False,
    ) -> str:
        """Takes `steps` more steps, or goes to step `max_steps`, or to the end. Gives the status.

        After `KeyboardInterrupt` the run stands where it had got to, and can go on.
        """
        if steps is not None:
            if max_steps is not None or steps < 0:
                raise ValueError("steps must not be negative, or be given with max_steps")
            max_steps = self.steps + _arguments.whole(steps)
        return self._core.advance(_arguments.limits(max_steps, timeout, max_memory, prove))

    @property
    def steps(self) -> int:
        """The steps taken so far."""
        return integer(self._core.steps())

    def result(self) -> Result:
        """Where the run stands."""
        return Result(self._core.report())

    def cells(self, tape: int = 0) -> Cells:
        """The cells of a tape, counted from 0, however long it is."""
        start, symbols, alphabet = self._core.cells(tape)
        return Cells(integer(start), symbols, alphabet)

    def __repr__(self) -> str:
        return f"<Run at step {self.steps}>"
