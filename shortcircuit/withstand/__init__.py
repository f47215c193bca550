"""Forces, stresses and heating in a fault, the standards' limits, and the checks."""
