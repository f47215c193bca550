"""A unit's circuit by a chosen method, and the impedances and ratios that every subject draws on."""
