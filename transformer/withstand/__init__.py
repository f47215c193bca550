"""Short-circuit withstand: fault currents, forces, checks and their verdict."""
