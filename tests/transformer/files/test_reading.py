"""A file as people save and type it gives the same design as the clean one, which is the expected value."""

import codecs
import re

import pytest

from tests.support import DESIGNS, example, result_of
from transformer import InputError, build_design, load_design, parse_design
from transformer.files.saving import write_atomically
from transformer.files.text import decoded, encode_like

TEXT = (DESIGNS / "starter.toml").read_text(encoding="utf-8").replace("+-2 x", "±2 ×").replace("630 kVA", "Müller")


def saved(folder, content):
    (folder / "unit.toml").write_bytes(content)
    return folder / "unit.toml"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings_and_line_ends(tmp_path, encoding, newline):
    assert load_design(saved(tmp_path, TEXT.replace("\n", newline).encode(encoding))) == parse_design(TEXT)


def test_notepads_big_endian_unicode(tmp_path):
    assert load_design(saved(tmp_path, codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"))) == parse_design(TEXT)


@pytest.mark.parametrize("encoding", ["cp1252", "cp1250", "latin-1"])
def test_a_legacy_code_page_is_read_with_a_warning(tmp_path, encoding):
    with pytest.warns(UnicodeWarning, match="Windows-1252"):
        assert load_design(saved(tmp_path, TEXT.encode(encoding))) == parse_design(TEXT)


NAMES = {
    "cp1251": "Трансформатор ТМГ-630",
    "cp1250": "Transformator żywiczny Łódź",
    "cp1252": "Transformador de distribución, Größe 2",
    "cp1253": "Μετασχηματιστής",
    "cp1254": "Dağıtım transformatörü",
    "gbk": "油浸式变压器",
    "cp932": "変圧器の設計",
}


def named(name):
    return re.sub("(?m)^name = .*Dyn11.*", f'name = "{name}"', (DESIGNS / "starter.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("encoding", NAMES)
def test_a_code_page_is_detected(tmp_path, encoding):
    with pytest.warns(UnicodeWarning):
        assert load_design(saved(tmp_path, named(NAMES[encoding]).encode(encoding))).name == NAMES[encoding]


def test_a_file_may_name_its_code_page(tmp_path):
    assert load_design(saved(tmp_path, f"# encoding: koi8-r\n{named('ВН')}".encode("koi8-r"))).name == "ВН"


def test_a_wrong_guess_is_saved_as_it_was_read():
    original = named("Обмотка").encode("koi8-r")
    text, _ = decoded(original, "a")
    assert "Обмотка" not in text
    assert encode_like(text.replace("gap_mm = 6", "gap_mm = 7"), original, "a") == original.replace(
        b"gap_mm = 6", b"gap_mm = 7"
    )


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("[rating]", "[RATING]"),
        ("[[coils]]", "[[Coils]]"),
        ("[coils.conductor]", "[ Coils . Conductor ]"),
        ("[windings.LV]", "[Windings.LV]"),
        ("[windings.LV.leads]", '[windings."lv".leads]'),
        ("gap_mm = 16", "Gap_MM\u00a0=\u00a016"),
        ("gap_mm = 16", 'gap-mm = " 16 "'),
        ("radial_mm = 3.55", 'radial_mm = "3,55"'),
        ("power_mva = 0.63", 'power_mva = "0,630"'),
        ("strands = 8", 'strands = "8"'),
        ("strands = 8", "strands = 8.0"),
        ("limbs = 3", 'limbs = "3"'),
        ("power_mva = 0.63", "power_kVA = 630"),
        ("voltage_kv = 0.4", "voltage_V = 400"),
        ('"Dyn11"', '"DYN 11"'),
        ('"copper"', '"Cu"'),
        ('"layer"', '"LAYER"'),
        ('"iec"', '"ｉｅｃ"'),
        ('"liquid"', '"Oil"'),
        ("ecodesign = false", 'ecodesign = "No"'),
        ("# A transformer", "\ufeff# A transformer"),
    ],
)
def test_other_ways_of_typing(clean, typed):
    assert clean in TEXT
    assert parse_design(TEXT.replace(clean, typed, 1)) == parse_design(TEXT)


def test_every_millimetre_key_may_be_in_inches():
    inches, count = re.subn(r"(?m)^(\w+)_mm = ([\d.]+)", lambda m: f"{m[1]}_in = {float(m[2]) / 25.4!r}", TEXT)
    assert count > 20
    assert parse_design(inches) == parse_design(TEXT)


@pytest.mark.parametrize("name", ["ynd11-40mva", "split-lv-4mva"])
def test_names_are_referred_to_in_any_letter_case(name):
    data = example(name)
    data["network"] = {winding.swapcase(): network for winding, network in data["network"].items()}
    for coil in data["coils"]:
        coil |= {key: coil[key].swapcase() for key in ("winding", "gap_from") if key in coil}
    for taps in (winding["taps"] for winding in data["windings"].values() if "taps" in winding):
        taps["coils"] = [coil.swapcase() for coil in taps["coils"]]
    assert result_of(data, "rogowski").to_dict() == result_of(example(name), "rogowski").to_dict()


def test_one_key_in_two_units_is_refused():
    data = example("starter")
    data["rating"]["power_kva"] = 800
    with pytest.raises(InputError, match="power_mva is given twice"):
        build_design(data)


@pytest.mark.parametrize("start", [b"PK\x03\x04\x14\x00", b"{\\rtf1\\ansi", b"%PDF-1.7"])
def test_a_document_is_not_taken_for_text(tmp_path, start):
    with pytest.raises(InputError, match="not a text file"):
        load_design(saved(tmp_path, start + TEXT.encode()))


def test_the_ending_that_notepad_adds_is_pointed_out(tmp_path):
    (tmp_path / "unit.toml.txt").touch()
    with pytest.raises(InputError, match=r"did you mean unit\.toml\.txt"):
        load_design(tmp_path / "unit.toml")


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    (tmp_path / "taken").mkdir()
    for target in ("taken", "absent/unit.toml"):
        with pytest.raises(InputError, match="cannot be written"):
            write_atomically(tmp_path / target, "text")
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]
