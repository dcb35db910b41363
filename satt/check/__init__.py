"""The independent scorer. It never imports the grounder, the encoder or a solver."""
