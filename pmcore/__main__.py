"""`python -m pmcore`."""

import sys

from pmcore.cli import main

if __name__ == "__main__":
    sys.exit(main())
