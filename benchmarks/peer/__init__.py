"""A direct CP-SAT model for each family of problems. They use satt only to read the data and to score the result."""
