"""What every subject's results are made of: frozen records, tables and sentences."""
