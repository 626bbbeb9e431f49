"""The `modec` command, which is also `python -m modec`."""

import signal
import sys

from . import _native


def main() -> None:
    """Runs the command with the process's arguments, and exits with its status."""
    # Python would hold Ctrl-C back until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(sys.argv))


if __name__ == "__main__":
    sys.argv[0] = "modec"
    main()
