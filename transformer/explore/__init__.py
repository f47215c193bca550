"""Variants of one design: solving for a target, sweeps, tolerances and batches."""
