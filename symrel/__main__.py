"""``python -m symrel`` is the ``symrel`` command."""

from symrel.cli.main import main

if __name__ == "__main__":
    main()
