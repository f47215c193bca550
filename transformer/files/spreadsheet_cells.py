"""Writing cells so that text stays text."""

import re

from openpyxl.cell.cell import Cell
from openpyxl.worksheet.worksheet import Worksheet

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def put(sheet: Worksheet, row: int, column: int, value: str | float | None) -> Cell:
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    return fill(cell, value)


def fill(cell: Cell, value: str | float | None) -> Cell:
    """Left to itself, a workbook takes text that starts with = for a formula."""
    if isinstance(value, str) and value:
        cell.value, cell.data_type = _NOT_IN_XML.sub("\ufffd", value), "s"
        if value[0] in "=+-@":
            cell.quotePrefix = True
    elif value != "":
        cell.value = value
    return cell
