import json
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
import tapejit

from examples import ANBN, CHAMPION, LONG, MACHINES, ROOT


def command(*arguments):
    line = [sys.executable, "-m", "tapejit", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, encoding="utf-8", cwd=ROOT / "python")


def assert_same(found, printed):
    """The two are the same but for counts being integers, and for what depends on the clock."""
    if isinstance(found, dict):
        assert found.keys() == printed.keys()
        for name in found.keys() - {"engine", "compile_seconds", "run_seconds"}:
            assert_same(found[name], printed[name])
    elif isinstance(found, list):
        for item, wanted in zip(found, printed, strict=True):
            assert_same(item, wanted)
    else:
        assert printed in (found, str(found))


@pytest.mark.parametrize(
    "arguments",
    [
        [CHAMPION],
        [LONG],
        ["1RB---_0LB0RA"],
        [ANBN, "aabb"],
        [MACHINES / "t" / "add.t", 2, 3],
        [MACHINES / "onesharp" / "move.1sharp", "", "1#"],
        [MACHINES / "nand-tm" / "parity.nand", "1011"],
        [MACHINES / "textbook" / "composite.txt", "1111"],
    ],
)
def test_a_result_has_the_fields_of_the_json(arguments):
    result = tapejit.run(*arguments)
    assert_same(result.to_dict(), json.loads(command("run", "--json", *arguments).stdout))
    assert isinstance(result.steps, int) and result.status in ("halted", "never-halts")


def test_a_tower_has_its_height_and_last_digits():
    huge = tapejit.run("1RB0LD_1RC0RF_1LC1LA_0LE1RZ_1LF0RB_0RC0RE").to_dict()["huge"]["nonblank"]
    assert (round(huge["tower"], 3), huge["last_digits"]) == (15.605, "4185087515")


def test_an_explanation_has_the_fields_of_the_json():
    explanation = tapejit.explain(CHAMPION)
    assert_same(explanation.to_dict(), json.loads(command("explain", "--json", CHAMPION).stdout))
    assert explanation.steps == 47176870 and explanation.rules[0].from_


def test_the_command_has_its_exit_codes_and_can_start_itself():
    assert command("run", CHAMPION, "--max-steps", 5).returncode == 3
    assert command("run", "--nonsense").returncode == 2
    timed = command("bench", "1RB1LB_1LA1RZ", "--engines", "interp", "--json")
    assert timed.returncode == 0, timed.stderr


def test_a_long_count_prints():
    result = tapejit.run(LONG)
    assert len(str(result.steps)) == len(f"{result.steps}") == 36535
    assert 10**36534 < result.steps < 10**36535 and len(repr(result)) < 2000
    assert pickle.loads(pickle.dumps(result.steps)) == result.steps
    sooner = tapejit.run(LONG, max_steps=result.steps - 1)
    assert (sooner.status, sooner.steps + 1) == ("step-limit", result.steps)


@pytest.mark.parametrize("limit", [10**30, 1e30, "10^30"])
def test_a_step_limit_is_exact_however_it_is_written(limit):
    assert tapejit.run(LONG, max_steps=limit).steps == 10**30


@pytest.mark.parametrize(
    "options",
    [{"max_steps": -1}, {"max_steps": 1.5}, {"timeout": -1}, {"engine": "fast"}, {"state": "Q"}],
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(ValueError):
        tapejit.run(CHAMPION, **options)


def test_a_source_is_a_path_or_text_or_bytes():
    for source in (ANBN, str(ANBN), ANBN.read_text(), ANBN.read_bytes()):
        assert tapejit.Machine(source).language == "jflap"
    with pytest.raises(FileNotFoundError):
        tapejit.Machine("missing.jff")


def test_an_error_has_its_place_and_pickles():
    with pytest.raises(tapejit.Error) as raised:
        tapejit.Machine("δ(p, a) = (q, b, R)\nδ(p, a) = (p, b, L)")
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert (error.line, error.column) == (2, 1)
        assert error.message == "state `p` has two different rules for `a`"
        assert "2 | δ(p, a)" in str(error) and "`nondeterministic`" in error.messages[0].help[0]


def test_warnings_are_given_and_kept():
    with pytest.warns(tapejit.MachineWarning, match="overridden") as given:
        machine = tapejit.Machine("0 a a r 0\n0 a b r halt\nlost a a r 0")
    assert given[0].filename == __file__
    assert [warning.place.line for warning in machine.warnings] == [1, 3]
    with pytest.warns(tapejit.MachineWarning, match="the input has `x`"):
        machine.run("x")


def test_one_machine_runs_many_inputs_on_many_threads():
    machine = tapejit.Machine(ANBN)
    inputs = [(a, b) for a in (1, 2, 300) for b in (1, 2, 300)] * 3
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda it: machine.run("a" * it[0] + "b" * it[1]), inputs))
    assert [result.accepted for result in results] == [a == b for a, b in inputs]
    assert machine.run("ab").steps == tapejit.run(ANBN, "ab", engine="interp").steps


def test_machines_and_results_cross_to_other_processes():
    machine = tapejit.Machine(MACHINES / "morphett" / "guess.tm", nondeterministic=True)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        results = pool.starmap(tapejit.run, [(machine, "ba"), (machine, "aab")])
    assert [result.accepted for result in results] == [False, True]


def test_a_run_is_advanced_saved_and_resumed(tmp_path):
    run, path = tapejit.Run(CHAMPION), tmp_path / "run.ckpt"
    assert (run.advance(10), run.advance(5), run.steps) == ("step-limit", "step-limit", 15)
    run.save(path)
    run.advance(max_steps=1000)
    run.save(path)
    with pytest.raises(tapejit.Error, match="saving"):
        tapejit.Run(CHAMPION).save(path)
    del run
    with pytest.raises(tapejit.Error, match="holds a run at step 1,000"):
        tapejit.Run(CHAMPION).save(path)
    run = tapejit.Run.resume(path)
    assert (run.steps, run.advance(), run.steps) == (1000, "halted", 47176870)
    run.save(path)
    assert "47,176,870" in command("resume", path).stdout


def test_steps_given_as_a_float_are_added_exactly():
    run = tapejit.Run("1RA1RA")
    run.advance(10**20 + 1)
    run.advance(1e23)
    assert run.steps == 10**23 + 10**20 + 1
    with pytest.raises(ValueError, match="whole"):
        run.advance(0.5)


def test_a_checkpoint_does_not_drop_the_verdicts_that_were_given(tmp_path):
    run = tapejit.Run(tapejit.Machine(CHAMPION, accept="Z"))
    with pytest.raises(tapejit.Error, match="verdicts"):
        run.save(tmp_path / "run.ckpt")


def test_numpy_views_a_tape():
    run = tapejit.Run(CHAMPION)
    run.advance()
    cells = run.cells()
    assert numpy.frombuffer(cells.symbols, numpy.uint8).sum() == 4098
    assert (cells.start, cells.alphabet) == (run.result().tapes[0].start, ["0", "1"])
    with pytest.raises(tapejit.Error, match="no tape 1"):
        run.cells(1)
