"""``python -m chemolib`` is the ``chemolib`` command."""

from chemolib.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
