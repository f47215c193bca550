"""Drawings and charts. Importing anything here loads matplotlib."""
