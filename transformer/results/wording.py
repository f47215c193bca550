"""How values and cases are put into words, for every renderer."""

from collections.abc import Mapping

from shortcircuit.withstand.checks import Check

STATUS = {"pass": "pass", "fail": "FAIL", "not_assessed": "not assessed"}
ROMAN = ("I", "II", "III", "IV")


def number(value: float | None, figures: int = 4) -> str:
    """To so many significant figures, never with an exponent."""
    if value is None:
        return "–"
    if abs(value) < 1e-6:
        return "0"
    digits = figures - 1 - int(f"{value:.{figures - 1}e}".partition("e")[2])
    return f"{value:.{max(digits, 0)}f}"


def percent(utilisation: float | None) -> str:
    """A failing check never shows as 100 %."""
    if utilisation is None:
        return "–"
    return f"{max(100 * utilisation, 100.1):.1f} %" if 1 < utilisation < 1.01 else f"{100 * utilisation:.0f} %"


def words(name: str) -> str:
    return name.replace("_", " ").replace("three phase", "three-phase")


def tap_name(tap: int) -> str:
    return f"{tap:+d}" if tap else "0"


def case_name(check: Check, has_taps: bool) -> str:
    if check.kind is None:
        return ""
    tap = f", tap {tap_name(check.tap or 0)}" if has_taps else ""
    return f"{words(check.kind)} at {check.at}{tap}" + (f", with {check.state}" if check.state else "")


def subject(check: Check) -> str:
    return f"{words(check.name)} of {check.coil}" if check.coil else words(check.name)


def tap_cell(taps: Mapping[str, int]) -> str:
    return "/".join(map(tap_name, taps.values()))
