"""The example designs that come with the program."""

from pathlib import Path

from transformer.files.problems import choose_from, refuse

_PACKAGE = Path(__file__).parents[1]
# Inside the package once installed; beside it in a checkout.
FOLDER = _PACKAGE / "designs" if (_PACKAGE / "designs").is_dir() else _PACKAGE.parent / "designs"
STARTER = "starter"


def example_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def example_text(name: str) -> str:
    stem = name.lower().removesuffix(".toml")
    if stem not in example_names():
        raise refuse("example", name, f"no such example; {choose_from(stem, example_names())}")
    return (FOLDER / f"{stem}.toml").read_text(encoding="utf-8")
