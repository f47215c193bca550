"""The walk-through works as written: its commands, edits and quoted output, played in order."""

import re
import shlex
from pathlib import Path

import pytest

from tests.support import ROOT
from transformer.cli import run

PAGE = ROOT / "docs" / "first-design.md"


def output_of(command, capsys):
    program, *arguments = shlex.split(command, comments=True)
    assert program == "transformer"
    with pytest.raises(SystemExit) as stop:
        run(arguments)
    printed = capsys.readouterr()
    assert stop.value.code in (0, 1), (command, printed.err)
    return printed.out + printed.err


def apply_diff(lines, path):
    """The diff must fit in one place only, or a reader would not know where to type."""
    old, new = ("".join(f"\n{line[1:]}" for line in lines if not line.startswith(mark)) + "\n" for mark in "+-")
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1, old
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_the_walk_through_plays(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```(\w*)\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    assert {language for language, _ in blocks} == {"sh", "diff", "text"}
    output = ""
    for language, block in blocks:
        lines = block.splitlines()
        if language == "sh":
            for command in lines:
                output = output_of(command, capsys)
        elif language == "diff":
            apply_diff(lines, Path("my.toml"))
        else:
            assert [line for line in lines if line not in output] == [], output
    assert Path("my.pdf").read_bytes().startswith(b"%PDF")
