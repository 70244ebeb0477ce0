"""Runs conformance cases through the module: `conformance.py FOLDER NAME...`.

The folder has `cases/NAME.jsonl`, and a `check.py` that says how to read and match them.
"""

import runpy
import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import tapejit

FOLDER = Path(sys.argv[1])
CHECK = runpy.run_path(str(FOLDER / "check.py"))
READING = ("lang", "left_edge", "nondeterministic")


def result(case):
    options, flags = (
        {key: case[key] for key in ("lang", "max_steps") if key in case},
        iter(case.get("flags", [])),
    )
    for flag in flags:
        name = flag.removeprefix("--").replace("-", "_")
        options[name] = True if name in ("nondeterministic", "prove") else next(flags)
    source = Path(case["file"]) if "file" in case else case["program"].encode()
    machine = tapejit.Machine(
        source, **{key: options.pop(key) for key in READING if key in options}
    )
    inputs = case.get("input", [])
    if "input_file" in options:
        inputs = Path(options.pop("input_file")).read_text().splitlines()
    return machine.run(*inputs, **options).to_dict()


def fault(case):
    words = [] if case["expect"] == "error" else case["expect"].get("error")
    try:
        found = result(case)
    except tapejit.Error as error:
        # The module names its options without the dashes.
        named = words is not None and all(
            word.lstrip("-").lower() in str(error).lower() for word in words
        )
        return None if named else str(error)
    if words is not None:
        return "it was not refused"
    for key, wanted in case["expect"].items():
        value = CHECK["lookup"](found, key)
        is_count = isinstance(value, int) and not isinstance(value, bool)
        if not CHECK["matches"](wanted, str(value) if is_count else value):
            return f"{key} is {value!r:.60}, and not {wanted!r:.60}"
    return None


warnings.simplefilter("ignore", tapejit.MachineWarning)
cases = [
    case for name in sys.argv[2:] for case in CHECK["load"](FOLDER / "cases" / f"{name}.jsonl")
]
faults = [f"{case['name']}: {found}" for case in cases if (found := fault(case))]
print(*faults, f"{len(cases) - len(faults)} passed, {len(faults)} failed", sep="\n")
sys.exit(bool(faults) or not cases)
