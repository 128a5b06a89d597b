"""``python -m iocluster``: the command line of the executable that the package uses."""

import os
import subprocess
import sys

from iocluster._process import find_executable


def main() -> None:
    try:
        command = [find_executable(), *sys.argv[1:]]
    except RuntimeError as error:
        sys.exit(f"error: {error}")

    # Windows cannot replace one process by another.
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
