"""``python -m sinrlab_explorer`` is the `sinrlab` command."""

from sinrlab_explorer.cli import main

if __name__ == "__main__":
    main()
