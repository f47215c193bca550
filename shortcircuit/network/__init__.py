"""Sequence networks and the formulas of equipment and relays, in ohms, volts and rms amperes."""
