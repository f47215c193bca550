"""The calculation report: one content, written as PDF, HTML or a workbook."""
