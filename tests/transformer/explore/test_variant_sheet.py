"""Sheets as spreadsheets save them give the values that a person sees in them, or a reason."""

from datetime import date

import pytest
from openpyxl import Workbook

from tests.support import example
from transformer import InputError
from transformer.explore.variant_sheet import read_variants

HEAD = "name,coils.HV.gap_mm,tank.length_mm"
SEMI = HEAD.replace(",", ";")
CLEAN = [("Größe", [12.5, 3200]), ("b", [None, 3300.5])]


@pytest.fixture
def read(tmp_path):
    def rows(content, encoding="utf-8"):
        path = tmp_path / "sheet"
        content.save(path) if isinstance(content, Workbook) else path.write_bytes(content.encode(encoding))
        return read_variants(path, example("dzn0-15mva"))[1]

    return rows


def workbook(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.filterwarnings("ignore::UnicodeWarning")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}\nGröße,12.5,3200\nb,,3300.5",
        f"{HEAD}\nGröße,12.5 mm,3200mm\nb,,3300.5",
        f"sep=;\r\n{SEMI}\r\nGröße;12,5;3200\r\nb;;3.300,5\r\n",
        f"Offer 7, rev. 2;;\n;;\n{SEMI}\nGröße; 12,5 ;3\u00a0200\n;;\n{SEMI}\nb;;3 300,5\n;;\n",
        f'{HEAD}\nGröße,"12,5",3200\nb,,"3300,5"\n',
        f'{HEAD},\rGröße,1.25E+01,3200,\rb,,"3,300.5",\r',
        f"{SEMI}\nGröße;12.500;3'200\nb;;3'300.5\n",
        HEAD.replace(",", "\t") + "\nGröße\t12,500\t3200\nb\t\t3300,5\n",
    ],
)
def test_dialects_give_the_clean_values(read, text, encoding):
    assert [(row.problem or row.labels["name"], row.values) for row in read(text, encoding)] == CLEAN


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (f"{SEMI}\na;12;3.200\nb;12;3200", "thousands separator"),
        (f'{HEAD}\na,12,"3,200"\nb,12,3200', "thousands separator"),
        (f"{SEMI}\na;12,5;3,200\nb;12.5;3200", "thousands separator"),
        ("tank.length_mm\n3.200\n3200", "thousands separator"),
        (f"{HEAD}\na,12,5,3200\nb,12,3200", "under no heading"),
        (f"{SEMI}\na,12,3200\nb;12;3200", "same separator"),
        (f"{HEAD}\na,12,5,\nb,12,3200", "under no heading"),
    ],
)
def test_a_doubtful_row_is_refused_alone(read, text, reason):
    first, second = read(text)
    assert reason in first.problem and second.problem is None


def test_an_open_quotation_mark_does_not_swallow_rows_silently(read):
    assert "not closed" in read('coils.HV.gap_mm,name\n12,"a\n13,b')[0].problem


def test_a_workbook_with_a_cover_a_title_and_merged_cells(read):
    book = workbook(
        ["Variants"], [], [None, *HEAD.split(",")], [None, date(2024, 5, 1), 12.5, 3200], [None, "b", None, "3300,5"]
    )
    book.active.merge_cells("C4:C5")
    book.create_sheet("Cover", 0).append(["Offer"])
    rows = read(book)
    assert (rows[0].row, rows[0].labels, rows[0].values) == (4, {"name": "2024-05-01"}, [12.5, 3200])
    assert (rows[-1].row, rows[-1].values, len(rows)) == (5, [12.5, 3300.5], 2)


@pytest.mark.parametrize(
    ("value", "number_format"), [(0.045, "0.0%"), (4.5, '0.0" %"'), (4.5, "0.0\\%"), ("4,5 %", "@")]
)
def test_a_percentage_is_read_as_it_is_shown(read, value, number_format):
    book = workbook(["guarantee.z_percent"], [value])
    book.active["A2"].number_format = number_format
    assert read(book)[0].values == [4.5]


def test_dates_percentages_and_uncalculated_formulas_are_no_sizes(read):
    book = workbook(["coils.HV.gap_mm"], [date(2024, 5, 12)], ["=10+2"], [0.12])
    book.active["A4"].number_format = "0%"
    for row, word in zip(read(book), ("date", "formula", "percentage"), strict=True):
        assert word in row.problem


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no row of headings"),
        (HEAD, "no rows under"),
        ("coils.HV.gap,tank.length_mm\n1,2", "did you mean gap_mm"),
        ("Customer,tank.length_mm\n1,2", "start the heading with #"),
        ("coils.HV.gap_mm,coils.hv.gap_in\n1,2", "named twice"),
        ("\xd0\xcf\x11\xe0", "save it as .xlsx"),
        ("PK\x03\x04", "save it as .xlsx"),
    ],
)
def test_a_sheet_that_cannot_be_used_says_why(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, "latin-1")


@pytest.mark.parametrize("last", ["Total,36,9900", "Summe:,36,9900", "Итого,,", "Average,12,3300", ",36,9900"])
def test_a_total_row_is_no_design(read, last):
    with pytest.warns(UserWarning, match="row 5"):
        rows = read(f"{HEAD}\na,11,3200\nb,12,3300\nTotal cost option,13,3400\n{last}")
    assert [row.row for row in rows] == [2, 3, 4]
