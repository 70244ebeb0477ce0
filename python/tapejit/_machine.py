"""A machine that has been read."""

from functools import cached_property
from typing import Any, Literal

from . import _arguments, _core
from ._arguments import Engine, Input, LeftEdge, Source, States, Steps
from ._errors import Error, messages, warn
from ._results import Message, Result


class Machine:
    """A machine in any language, which is read once and keeps its compiled code between runs.

    `source` is a path, the machine's text, or a file's bytes. A string is taken for a path if there
    is such a file or it ends as a file's name does, so give text from a stranger as bytes.

    `lang` names the language, which is otherwise told from the content. `left_edge` makes the tape
    one-way, `nondeterministic` follows every rule that matches, and `accept` and `reject` give
    states their verdicts.

    Raises `Error` with every mistake in the source.
    """

    def __init__(
        self,
        source: Source,
        *,
        lang: str | None = None,
        left_edge: LeftEdge | None = None,
        nondeterministic: bool = False,
        accept: States = (),
        reject: States = (),
    ) -> None:
        name, data = _arguments.source(source, "machine")
        self._source = name, data, (lang, left_edge, nondeterministic)
        self._verdicts = _arguments.states(accept), _arguments.states(reject)
        self._core = _core.Machine(*self._source, *self._verdicts)
        warn(self._core.warnings(), 1)

    @property
    def language(self) -> str:
        """The name of its language, such as `jflap`."""
        return self._core.language()

    @cached_property
    def warnings(self) -> list[Message]:
        """All that `tapejit check` finds doubtful in it."""
        return messages(self._core.check())

    def run(
        self,
        *inputs: Input,
        max_steps: Steps | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
        prove: bool = False,
        engine: Engine = "auto",
        tape: str | None = None,
        state: str | None = None,
    ) -> Result:
        """Does what `tapejit.run` does."""
        limits = _arguments.limits(max_steps, timeout, max_memory, prove)
        result, doubts = self._core.run(_arguments.start(inputs, tape, state), engine, limits)
        warn(doubts, 1)
        return Result(result)

    def convert(self, to: str) -> str:
        """The text of a machine that does the same in the language `to`."""
        text, doubts = self._core.convert(to)
        warn(doubts, 1)
        return text

    def diagram(self, form: Literal["svg", "dot", "tikz"] = "svg") -> str:
        """Its state diagram: as a picture, for Graphviz, or as a LaTeX document."""
        return self._core.diagram(form)

    def _repr_svg_(self) -> str | None:
        try:
            return self.diagram()
        except Error:
            return None

    def __repr__(self) -> str:
        return f"<Machine {self._source[0]!r} in {self.language}>"

    def __getstate__(self) -> tuple[Any, ...]:
        return self._source, self._verdicts

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._source, self._verdicts = state
        self._core = _core.Machine(*self._source, *self._verdicts)


def machine_of(machine: Machine | Source) -> Machine:
    return machine if isinstance(machine, Machine) else Machine(machine)
