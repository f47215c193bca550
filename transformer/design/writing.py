"""A design as a file's text."""

import tomlkit

from transformer.design.key_paths import as_data
from transformer.design.reading import parse_design
from transformer.design.schema import Design
from transformer.files.keys import Data
from transformer.files.toml_editing import as_toml, differences, with_changes


def as_text(data: Data) -> str:
    return tomlkit.dumps(as_toml({"format": 1, **data}))


def design_text(design: Design, like: str | None = None) -> str:
    """The design as a file's text. With `like`, that text is changed only where the design differs from it."""
    if like is None:
        return as_text(as_data(design))
    return with_changes(Design, like, dict(differences(as_data(parse_design(like)), as_data(design))))
