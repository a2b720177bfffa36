"""The `entrospect` command."""

import signal
import sys

from . import _core


def main() -> None:
    # Python would only note a Ctrl-C, and act on it when the run has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.command_line(["entrospect", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
