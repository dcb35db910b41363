"""Primitives to clauses."""
