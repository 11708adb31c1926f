"""Prints the listing of a whole .aspen file: python3 decode.py FILE.aspen"""

import sys
from pathlib import Path

sys.dont_write_bytecode = True

from codes import Malformed
from listing import listing


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("usage: python3 decode.py FILE.aspen")
    try:
        for line in listing(Path(sys.argv[1]).read_bytes()):
            print(line)
    except (Malformed, OSError) as error:
        sys.exit(f"{sys.argv[1]}: {error}")


if __name__ == "__main__":
    main()
