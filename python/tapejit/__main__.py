"""The `tapejit` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command that the process's arguments name, and gives its exit code."""
    # Python's handler would only take note of Ctrl-C until the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main([sys.executable, "-m", "tapejit"], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
