"""Long calls let other threads run, and end at Ctrl-C."""

import signal
import threading
from contextlib import contextmanager

import pytest
import tapejit

from examples import ENDLESS


@contextmanager
def interrupted():
    """Has another thread press Ctrl-C, which it can do only while the GIL is released."""
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        yield
    timer.join()


@pytest.mark.parametrize(
    "call",
    [
        lambda: tapejit.run(ENDLESS),
        lambda: tapejit.compare(ENDLESS),
        lambda: tapejit.draw(ENDLESS, max_steps=10**15),
        lambda: tapejit.explain(ENDLESS, timeout=1e6),
        lambda: tapejit.test(ENDLESS, "input,output\n0,1", max_steps=10**15),
        lambda: next(tapejit.trace(ENDLESS, start=10**15)),
        lambda: next(tapejit.batch([ENDLESS])),
        lambda: list(tapejit.search("6x2", timeout=1e6)),
    ],
    ids=["run", "compare", "draw", "explain", "test", "trace", "batch", "search"],
)
def test_an_endless_call_is_interrupted(call):
    with interrupted():
        call()


def test_an_interrupted_run_goes_on():
    run = tapejit.Run(ENDLESS, engine="interp")
    with interrupted():
        run.advance()
    reached = run.steps
    assert run.advance(1000) == "step-limit" and run.steps == reached + 1000
    assert run.result().tapes == tapejit.run(ENDLESS, max_steps=run.steps).tapes
