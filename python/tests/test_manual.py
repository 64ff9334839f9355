"""Runs each Python block of the manual. The blocks of a page share their names, and run in order."""

import re
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]
PAGES = [CHECKOUT / "README.md", CHECKOUT / "docs" / "python.md"]
# A block of code, and the output that is shown straight after it, if any is.
BLOCK = re.compile(r"^```python\n(.*?)^```\n(?:\s*^```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_block_runs_and_prints_what_is_shown(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    blocks = list(BLOCK.finditer(text))
    assert len(blocks) == text.count("```python") > 0
    names = {"__name__": "manual"}
    for block in blocks:
        code, shown = block.groups()
        above = text.count("\n", 0, block.start(1))
        exec(compile("\n" * above + code, str(page), "exec"), names)  # noqa: S102
        printed = capsys.readouterr().out
        assert shown is None or printed == shown, f"{page.name}:{above}"
