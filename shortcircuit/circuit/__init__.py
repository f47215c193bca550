"""Vector groups, wiring and the coupled circuit, with its impedances, faults and losses."""
