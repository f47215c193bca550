"""The fonts that a report is set in."""

import warnings
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")


def warn_of_missing_letters(text: str) -> None:
    missing = {letter for letter in set(text) if letter.isprintable()}
    for path in (str(FONTS / "DejaVuSans.ttf"), None):
        for candidate in [path] if path else font_manager.findSystemFonts():
            try:
                font = FT2Font(candidate)
            except (RuntimeError, OSError):
                continue
            if not (missing := {letter for letter in missing if not font.get_char_index(ord(letter))}):
                return
    warnings.warn(
        f"No font on this computer has {' '.join(sorted(missing)[:10])}; install one, such as Noto Sans.",
        UnicodeWarning,
        stacklevel=2,
    )
