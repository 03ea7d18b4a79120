"""`python -m ringfem` is the `ringfem` command."""

from ringfem.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
