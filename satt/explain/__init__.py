"""Conflicts, fixes and why-not."""
