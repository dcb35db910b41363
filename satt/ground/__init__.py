"""Rules to a few primitives over finite-domain variables."""
