"""Lower bounds from counting and linear programming."""
