"""Shapes of cores, conductors and coils, and Rogowski's formula, in SI; nothing of faults or files."""
