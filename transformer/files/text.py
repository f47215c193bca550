"""Reading files as people save them, in any encoding."""

import codecs
import os
import warnings
from difflib import get_close_matches

from transformer.files.problems import refuse

LARGEST_FILE = 5_000_000  # bytes; a design of 2,000 discs takes a tenth of that
FilePath = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Word, Excel and PDF files, old and new.
_DOCUMENTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"%PDF")
_NOT_TEXT = "this is not a text file; save it as plain UTF-8 text"


def decode(data: bytes, name: str) -> str:
    """A file that names no encoding and is not UTF-8 is read as Windows-1252, with a warning."""
    if data.startswith(_DOCUMENTS):
        raise refuse(name, None, _NOT_TEXT)
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:200]:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise refuse(name, None, _NOT_TEXT) from None
        text = data.decode("cp1252", errors="replace")
        message = f"{name} is not UTF-8, so it was read as Windows-1252. If a name looks wrong, save it as UTF-8."
        warnings.warn(message, UnicodeWarning, stacklevel=2)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _where_to_look(path: FilePath) -> str:
    """Notepad adds .txt to a name, and Explorer hides it."""
    folder, name = os.path.split(path)
    if os.path.isdir(path):
        return "it is a folder, so name a file in it"
    try:
        close = get_close_matches(name, os.listdir(folder or "."), n=1, cutoff=0.8)
    except OSError:
        close = []
    return f"did you mean {close[0]}?" if close and close[0] != name else "check the name and the folder"


def read_bytes(path: FilePath, largest: int = LARGEST_FILE) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(largest + 1)
    except OSError as error:
        raise refuse(str(path), None, f"cannot be read ({error.strerror}); {_where_to_look(path)}") from None
    if len(data) > largest:
        raise refuse(
            str(path), None, f"is larger than the limit of {largest / 1e6:g} MB; check that it is the right file"
        )
    return data


def read_text(path: FilePath) -> str:
    return decode(read_bytes(path), str(path))
