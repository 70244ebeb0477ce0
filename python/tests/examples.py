"""Machines that several tests use."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
MACHINES = ROOT / "machines"
CHAMPION = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA"
# It halts after a number of steps that has 36,535 digits.
LONG = "1RB1LE_1RC1RF_1LD0RB_1RE0LC_1LA0RD_1RZ1RC"
# No engine can finish it, or prove that it never halts.
ENDLESS = "1RB---_0LC1RE_0LD1LC_1RA1LB_0RB0RA"
ANBN = MACHINES / "jflap" / "anbn.jff"
