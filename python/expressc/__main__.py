"""The command `expressc`."""

import signal
import sys

from expressc import _native


def main() -> int:
    # Python would only note a Ctrl-C, and act on it when the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
