"""Fields files and course tables to a Problem, with positions and messages."""
