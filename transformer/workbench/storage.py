"""The one file that the workbench may read and write."""

from hashlib import sha256
from pathlib import Path

from transformer.design.examples import STARTER, example_text
from transformer.files.saving import write_atomically
from transformer.files.text import decode, read_bytes


class ChangedOnDisk(Exception):
    """Another program has written the file since the page read it."""


def _version(content: bytes | None) -> str:
    return "none" if content is None else sha256(content).hexdigest()


class DesignFile:
    """Without a path, or before the first save, it holds the starter."""

    def __init__(self, path: Path | None) -> None:
        self.path = path.resolve() if path else None

    @property
    def identity(self) -> str:
        """Under which the browser keeps this file's unsaved edits."""
        return sha256(str(self.path).encode(errors="replace")).hexdigest()[:16]

    def _content(self) -> bytes | None:
        return read_bytes(self.path) if self.path and self.path.exists() else None

    def read(self) -> tuple[str, str]:
        """Its text and its version."""
        content = self._content()
        return example_text(STARTER) if content is None else decode(content, str(self.path)), _version(content)

    def write(self, text: str, version: str | None) -> str:
        """`version` is the one that the page knows, or None to overwrite any. Returns the new one."""
        assert self.path
        present = self._content()
        if version is not None and version != _version(present):
            raise ChangedOnDisk
        has_windows_lines = b"\r\n" in (present or b"").replace(b"\0", b"")
        content = (text.replace("\r\n", "\n").replace("\n", "\r\n") if has_windows_lines else text).encode(
            errors="replace"
        )
        write_atomically(self.path, content)
        return _version(content)
