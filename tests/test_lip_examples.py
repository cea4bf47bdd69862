"""The code in lip's documents, and the side-by-side benchmark."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import lip
from lip.settings import SWITCHES, Options, Settings

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("page", ["README.md", "docs/usage.md"])
def test_the_python_blocks_run(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, {})


def test_every_option_method_and_switch_is_documented():
    text = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("usage.md", "study.md"))
    assert set(Options.__annotations__) == set(Settings.__annotations__)
    assert [name for name in (*Options.__annotations__, *lip.METHODS, *SWITCHES) if f"`{name}`" not in text] == []


def test_links_between_pages_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_peers_agree_with_lip():
    for peer in ("pyscipopt", "ortools"):
        pytest.importorskip(peer, reason="needs the peers extra")
    table = subprocess.check_output(
        [sys.executable, ROOT / "examples/benchmark.py", "grid:4x4", "ba:12,2,1"], text=True
    )
    assert "| grid:4x4 | 10 |" in table
    assert table.count("(2 proved)") == 3
