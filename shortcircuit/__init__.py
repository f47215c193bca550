"""Currents, forces, stresses and heating in SI, with the standards' limits; nothing of files."""
