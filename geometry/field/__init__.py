"""The solvers of the leakage field: axisymmetric, and corrected for the real core and tank."""
