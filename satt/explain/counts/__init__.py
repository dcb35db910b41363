"""Conflicts that counting shows, with no search. Each count is a true bound."""
