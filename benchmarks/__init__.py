"""Measures satt beside CP-SAT. Run `python -m benchmarks --help`."""
