"""`python -m pmcore`."""

import sys

from pmcore.shell.cli import main

if __name__ == "__main__":
    sys.exit(main())
