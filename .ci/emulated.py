"""Checks a tapejit that was built for another platform. The arguments are the command that runs it.

`.ci/platforms` calls this. Every start of an emulator is slow, so it is a sample of the test suite,
chosen for what differs between platforms.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

TAPEJIT = sys.argv[1:]
BB5 = "machines/standard/bb5.txt"
ENDLESS = "1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA"


def tapejit(*args):
    command = [*TAPEJIT, *map(str, args)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=900)


def field(result, pointer):
    for key in pointer.split("/"):
        result = result[int(key) if isinstance(result, list) else key]
    return result


class Checks(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def expect(self, wanted, *args):
        """Checks fields of the command's JSON, and gives its standard error."""
        done = tapejit(args[0], "--json", *args[1:])
        self.assertIn(done.returncode, (0, 3), done.stderr)
        result = json.loads(done.stdout)
        self.assertEqual({pointer: field(result, pointer) for pointer in wanted}, wanted)
        return done.stderr

    def beside(self, is_ready, *args):
        """Starts a command that does not end, and waits until it is ready."""
        process = subprocess.Popen([*TAPEJIT, *map(str, args)], stdout=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        deadline = time.monotonic() + 300
        while not is_ready():
            self.assertTrue(process.poll() is None and time.monotonic() < deadline)
            time.sleep(0.1)

    def test_the_cases_of_the_example_machines(self):
        lines = (
            line
            for path in Path("tests/cases").glob("*.jsonl")
            for line in path.read_bytes().splitlines()
        )
        cases = [
            case
            for case in map(json.loads, lines)
            if case.get("machine", "").startswith("machines/")
        ]
        self.assertGreater(len(cases), 30)
        for case in cases:
            with self.subTest(case=case):
                engine = case.get("engines", ["auto"])[-1]
                self.expect(
                    case["expect"],
                    "run",
                    "--engine",
                    engine,
                    case["machine"],
                    *case.get("args", []),
                )

    def test_native_code_and_kernels(self):
        chance = random.Random(1)
        bits, letters = ("".join(chance.choices(symbols, k=3000)) for symbols in ("01", "abcd"))
        left, right = (chance.getrandbits(1200) for _ in range(2))
        skelet_17 = {"state": "C", "tapes/0/head": "264", "tapes/0/nonblank": "453"}
        techniques = set()
        for wanted, *args in [
            (skelet_17, "1RB---_0LC1RE_0LD1LC_1RA1LB_0RB0RA", "--max-steps", "3e7"),
            (
                {"output": f"{bits}#{bits}", "steps": "18015003"},
                "machines/programs/copy.yaml",
                bits,
            ),
            ({"output": "".join(sorted(letters))}, "machines/programs/bubble-sort.tm", letters),
            (
                {"tapes/2/cells": f"{left * right:b}"},
                "machines/programs/product.txt",
                f"{left:b}*{right:b}",
            ),
            ({"accepted": True}, "machines/programs/prime.txt", "1" * 2003),
            (
                {"output": "#" * 1200 + "1" * 1200},
                "machines/onesharp/reverse.1sharp",
                "1" * 1200 + "#" * 1200,
            ),
        ]:
            with self.subTest(machine=args[0]):
                stats = self.expect(wanted, "run", "--engine", "jit", "--stats", *args)
                found = tuple(
                    words
                    for words in ("%  paths, in native code", "%  vector kernels")
                    if words in stats
                )
                print(f"{args[0]}: {', '.join(words[3:] for words in found)}", file=sys.stderr)
                techniques.add(found)
        # Where compiling fails the JIT goes on without it, so right answers are not enough.
        self.assertIn(2, map(len, techniques), "no run had both native code and kernels")

    def test_assembly_for_either_processor(self):
        for target, register in [
            ("x86_64-unknown-linux-gnu", "%rsp"),
            ("aarch64-apple-darwin", "ldr x"),
        ]:
            done = tapejit("emit", "machines/standard/bb4.txt", "--as", "asm", "--target", target)
            self.assertIn(register, done.stdout, done.stderr)

    def test_leap(self):
        self.expect({"steps": "47176870", "engine": "leap"}, "run", "--engine", "leap", BB5)

    def test_a_checkpoint_is_replaced_again_and_again(self):
        path = self.folder / "run.ckpt"
        often = ["--checkpoint-every", "1ms", "--engine", "interp"]
        said = self.expect(
            {"steps": "300000"}, "run", BB5, "--checkpoint", path, "--max-steps", "3e5", *often
        )
        said += self.expect({"steps": "600000"}, "resume", path, "--max-steps", "6e5", *often)
        self.assertNotIn("cannot save", said)
        self.assertIn(b'"steps":"600000"', path.read_bytes())
        self.expect({"steps": "47176870", "tapes/0/nonblank": "4098"}, "resume", path)
        self.assertEqual(list(self.folder.iterdir()), [path])

    def test_a_checkpoint_in_use_is_read_but_not_written(self):
        path = self.folder / "run.ckpt"
        self.beside(path.exists, "run", ENDLESS, "--engine", "interp", "--checkpoint", path)
        self.assertIn("another run is saving", tapejit("resume", path).stderr)
        self.expect({"steps": "5"}, "resume", path, "--no-checkpoint", "--max-steps", "5")

    def test_a_batch_goes_on_from_a_row_that_was_cut_short(self):
        path, command = (
            self.folder / "rows",
            ["batch", "machines/standard/small.list", "--max-steps", "1000"],
        )
        self.assertEqual(tapejit(*command, "-o", path).returncode, 0)
        whole = path.read_bytes()
        self.assertIn(b" Halt 107 13\n", whole)
        path.write_bytes(whole[: whole.index(b"\n") + 6] + bytes(500))
        self.assertEqual(tapejit(*command, "-o", path).returncode, 0)
        self.assertEqual(path.read_bytes(), whole)

    def test_one_batch_at_a_time_writes_a_file(self):
        path, machines = self.folder / "rows", self.folder / "list"
        machines.write_text(ENDLESS)
        command = ["batch", machines, "--engine", "interp", "-o", path]
        self.beside((self.folder / "rows.tapejit").exists, *command)
        self.assertIn("another batch is writing", tapejit(*command).stderr)


unittest.main(argv=sys.argv[:1], verbosity=2)
