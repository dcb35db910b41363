"""Engines that prove their answers with a SAT solver."""
