"""Runs Turing machines and their relatives at the speed of native code, with exact step counts.

>>> import tapejit
>>> tapejit.run("1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA").steps
47176870
"""

from ._commands import batch, compare, draw, explain, run, search, test, trace
from ._core import VERSION as _VERSION
from ._counts import Count
from ._errors import Error, MachineWarning
from ._machine import Machine
from ._picture import Picture
from ._results import (
    Application,
    BatchResult,
    Case,
    Comparison,
    Explanation,
    Huge,
    HugeCount,
    Marks,
    Message,
    Place,
    Proof,
    Result,
    Rule,
    Step,
    Tape,
    Verdict,
)
from ._run import Cells, Run

__version__ = _VERSION

__all__ = [
    "Application",
    "BatchResult",
    "Case",
    "Cells",
    "Comparison",
    "Count",
    "Error",
    "Explanation",
    "Huge",
    "HugeCount",
    "Machine",
    "MachineWarning",
    "Marks",
    "Message",
    "Picture",
    "Place",
    "Proof",
    "Result",
    "Rule",
    "Run",
    "Step",
    "Tape",
    "Verdict",
    "batch",
    "compare",
    "draw",
    "explain",
    "run",
    "search",
    "test",
    "trace",
]
