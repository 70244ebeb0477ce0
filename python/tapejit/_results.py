"""What the functions return. Each has the fields of a command's JSON, with counts as `int`."""

from ._record import Record


class Place(Record):
    """A stretch of a source. Lines and columns count from 1, and the end is just after it."""

    line: int
    column: int
    end_line: int
    end_column: int


class Message(Record):
    """An error or a warning. It prints with its lines of the source."""

    is_error: bool
    text: str
    help: list[str]
    place: Place | None
    rendered: str

    def __str__(self) -> str:
        return self.rendered


class Tape(Record):
    """One tape of a result. Positions count from the first input cell, 0."""

    head: int
    start: int
    nonblank: int
    cells: str | None
    """The tape from `start` without its outer blanks, unless that is over a million cells."""
    compressed: str | None
    """A longer tape in the form `1 (011)^4096 0`, if it is regular enough."""


class Proof(Record):
    """Why a machine never halts. Its `kind` says which of the figures it has."""

    kind: str
    period: int | None
    offset: int | None
    block_size: int | None
    steps: int | None
    before: list[int] | None
    after: list[int] | None
    height: int | None
    decider: str | None
    entries: int | None


class HugeCount(Record):
    """A count too long to write, which is about 10↑↑`tower`."""

    tower: float
    last_digits: str | None
    formula: str | None


class Huge(Record):
    """How a machine halted, if its counts were then too long to write."""

    state: str
    nonblank: HugeCount
    steps: HugeCount


class Result(Record):
    """How a run ended, or where it stands."""

    status: str
    """`halted`, `halted-huge`, `improper`, `never-halts`, or the limit that was reached."""
    reason: str
    steps: int
    state: str
    output: str | None
    accepted: bool | None
    tapes: list[Tape]
    registers: list[str] | None
    lines: int | None
    configurations: int | None
    proof: Proof | None
    huge: Huge | None
    language: str
    engine: str
    compile_seconds: float
    run_seconds: float


class BatchResult(Result):
    """The result for one line of a list. With the status `error`, there is only a `reason`."""

    line: int
    machine: str


class Comparison(Record):
    """Whether two engines agree through `steps` steps, or else first differ there."""

    agree: bool
    steps: int
    status: str
    results: list[Result]


class Step(Record):
    """One configuration of a trace. It prints as its line of `tapejit trace`."""

    steps: int
    state: str
    stores: list[str]
    """Each tape or register around its head, as in `01[1]0`."""
    text: str

    def __str__(self) -> str:
        return self.text


class Verdict(Record):
    """One machine of a search."""

    machine: str
    status: str
    """`halted`, `never-halts` or `undecided`."""
    steps: int | None
    nonblank: int | None


class Application(Record):
    """One application of a rule, with the `values` of its variables a, b and so on."""

    from_step: int
    to_step: int
    values: list[int]


class Rule(Record):
    """A rule that was proved for all values of its variables that meet its `conditions`."""

    from_: str
    to: str
    conditions: list[str]
    steps: str
    leaps: int
    applications: int | None
    first: Application | None


class Explanation(Record):
    """The rules and the cycle that a run follows. What is not known is `None`."""

    status: str
    reason: str
    steps: int
    huge: Huge | None
    period: int | None
    offset: int | None
    cycle_start: int | None
    blank_at: int | None
    never_blank: bool
    last_use: dict[str, int | None]
    block_size: int
    counted_to: int | None
    rules: list[Rule]


class Case(Record):
    """How a machine did on one input."""

    line: int
    inputs: list[str]
    passed: bool
    expected: str
    got: str
    status: str
    reason: str
    steps: int
    points: float


class Marks(Record):
    """What one machine has earned. With an `error` it has no mark, and no `cases`."""

    machine: str
    passed: int
    failed: int
    points: float
    cases: list[Case] | None
    notes: list[str] | None
    warnings: list[str] | None
    error: str | None
