"""`python -m satt`."""

from satt.cli.main import main

if __name__ == "__main__":
    main()
