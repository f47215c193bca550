"""Results on a terminal, and in drawings, reports, tables and exports; nothing is calculated here."""
