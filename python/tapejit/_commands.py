"""A function for each command. `run` describes the arguments that they share."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Literal, TypeVar, overload

from . import _arguments, _core
from ._arguments import Engine, Input, LeftEdge, Source, States, Steps
from ._errors import warn
from ._machine import Machine, machine_of
from ._picture import Picture
from ._record import Record
from ._results import BatchResult, Comparison, Explanation, Marks, Result, Step, Verdict

_R = TypeVar("_R", bound=Record)


def run(
    machine: Machine | Source,
    *inputs: Input,
    max_steps: Steps | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    prove: bool = False,
    engine: Engine = "auto",
    tape: str | None = None,
    state: str | None = None,
) -> Result:
    """Runs a machine until it stops, is proved never to halt, or reaches a limit.

    `machine` is a `Machine`, or the path or text of one. `inputs` replace the machine's own, one a
    tape or register. `tape` gives the first tape's cells instead, and `state` another start.

    `max_steps` is exact, and may be written `10**12`, `1e12` or `"10^12"`. With it, a proof ends
    the run only if `prove` is set. `timeout` is in seconds, and `max_memory` in bytes.
    """
    limits = _arguments.limits(max_steps, timeout, max_memory, prove)
    start = _arguments.start(inputs, tape, state)
    result, doubts = machine_of(machine)._core.run(start, engine, limits)
    warn(doubts, 1)
    return Result(result)


def trace(
    machine: Machine | Source,
    *inputs: Input,
    start: Steps = 0,
    every: Steps = 1,
    radius: int = 40,
    run_length: bool = False,
    max_steps: Steps | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    engine: Engine = "auto",
    tape: str | None = None,
    state: str | None = None,
) -> Iterator[Step]:
    """Yields the configuration at step `start`, at `every` so many steps after it, and the last.

    Each shows `radius` cells on each side of a head, or with `run_length` as many powers.
    """
    tracing = _arguments.steps(start), _arguments.steps(every), radius, run_length
    limits = _arguments.limits(max_steps, timeout, max_memory)
    core = machine_of(machine)._core
    return _records(
        Step, core.trace(_arguments.start(inputs, tape, state), engine, limits, tracing)
    )


def draw(
    machine: Machine | Source,
    *inputs: Input,
    start: Steps = 0,
    size: tuple[int, int] = (1000, 1000),
    time: Literal["linear", "log"] = "linear",
    format: Literal["png", "svg"] = "png",
    max_steps: Steps | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    engine: Engine = "auto",
    tape: str | None = None,
    state: str | None = None,
) -> Picture:
    """Draws the tapes over time from step `start`, in at most `size` pixels without the axes.

    Without `max_steps` it draws up to 100 million steps, or as many as 20 seconds allow.
    """
    if time not in ("linear", "log") or format not in ("png", "svg"):
        raise ValueError("time is 'linear' or 'log', and format is 'png' or 'svg'")
    drawing = _arguments.steps(start), size, time == "log", format == "svg"
    limits = _arguments.limits(max_steps, timeout, max_memory)
    core = machine_of(machine)._core
    data, caption = core.draw(_arguments.start(inputs, tape, state), engine, limits, drawing)
    return Picture(data, format, caption)


def compare(
    machine: Machine | Source,
    *inputs: Input,
    engines: tuple[Engine, Engine] = ("interp", "jit"),
    max_steps: Steps | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    tape: str | None = None,
    state: str | None = None,
) -> Comparison:
    """Runs two engines side by side, and checks that they agree."""
    limits = _arguments.limits(max_steps, timeout, max_memory)
    start = _arguments.start(inputs, tape, state)
    return Comparison(machine_of(machine)._core.compare(start, engines, limits))


def explain(
    machine: Machine | Source,
    *inputs: Input,
    max_steps: Steps | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    tape: str | None = None,
    state: str | None = None,
) -> Explanation:
    """Finds the rules and the cycle that a run follows."""
    limits = _arguments.limits(max_steps, timeout, max_memory)
    start = _arguments.start(inputs, tape, state)
    return Explanation(machine_of(machine)._core.explain(start, limits))


def batch(
    machines: Iterable[str] | str | os.PathLike[str],
    *,
    jobs: int | None = None,
    max_steps: Steps | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    prove: bool = False,
    engine: Engine = "auto",
    lang: str | None = None,
    left_edge: LeftEdge | None = None,
) -> Iterator[BatchResult]:
    """Runs machines of one line each on `jobs` threads, or all cores, and yields results in order.

    `machines` is the path of a list, or its lines, which are all taken at once. Blank lines and
    comments yield nothing. The limits are for each machine.
    """
    if isinstance(machines, str | os.PathLike):
        lines = _arguments.source(machines, "list")[1]
    else:
        lines = "\n".join(map(str.rstrip, machines)).encode()
    limits = _arguments.limits(max_steps, timeout, max_memory, prove)
    return _records(BatchResult, _core.batch(lines, (lang, left_edge, False), engine, limits, jobs))


def search(
    size: str,
    *,
    max_steps: Steps | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
) -> Iterator[Verdict]:
    """Decides each machine of a `size` such as `"4x2"`, in tree normal form and on one thread.

    The limits are for each machine that the deciders leave. Without any, it runs for a second.
    """
    return _records(Verdict, _core.search(size, _arguments.limits(max_steps, timeout, max_memory)))


@overload
def test(
    machines: Machine | Source,
    table: Source | None = None,
    *,
    against: Machine | Source | None = None,
    accept: States = (),
    reject: States = (),
    state: str | None = None,
    max_steps: Steps | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    engine: Engine = "auto",
) -> Marks: ...


@overload
def test(
    machines: list[Machine] | list[Path] | list[str] | list[Machine | Source],
    table: Source | None = None,
    *,
    against: Machine | Source | None = None,
    accept: States = (),
    reject: States = (),
    state: str | None = None,
    max_steps: Steps | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    engine: Engine = "auto",
) -> list[Marks]: ...


def test(
    machines: Machine | Source | Iterable[Machine | Source],
    table: Source | None = None,
    *,
    against: Machine | Source | None = None,
    accept: States = (),
    reject: States = (),
    state: str | None = None,
    max_steps: Steps | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    engine: Engine = "auto",
) -> Marks | list[Marks]:
    """Marks a machine, or a list of them, on a `table` of cases or `against` a model.

    `table` is the path or text of a CSV file, or a workbook. A machine that cannot be read or
    gives no verdict has an `error` in place of a mark. `accept` and `reject` name states.
    """
    if table is not None and against is None:
        key: tuple[str, bytes] | _Submission = _arguments.source(table, "table")
    elif table is None and against is not None:
        key = _submission(against)
    else:
        raise TypeError("give either a table or a model to test against")
    terms = _arguments.states(accept), _arguments.states(reject), state
    limits = _arguments.limits(max_steps, timeout, max_memory)
    if isinstance(machines, Machine | str | bytes | os.PathLike):
        return Marks(_core.test([_submission(machines)], key, terms, engine, limits)[0])
    marks = _core.test(list(map(_submission, machines)), key, terms, engine, limits)
    return list(map(Marks, marks))


# pytest would take it for a test in any module that imports it.
vars(test)["__test__"] = False

_Submission = tuple[str, bytes, tuple[str | None, str | None, bool]]


def _submission(machine: Machine | Source) -> _Submission:
    if not isinstance(machine, Machine):
        return *_arguments.source(machine, "machine"), (None, None, False)
    if any(machine._verdicts):
        raise ValueError("give accept and reject to test, and not to the machine")
    return machine._source


def _records(record: type[_R], rows: _core.Rows) -> Iterator[_R]:
    return map(record, chain.from_iterable(map(_lines, rows)))


def _lines(text: str) -> list[str]:
    return text.rstrip("\n").split("\n")
