"""The examples in the manual run.

A page's `sh` and `python` blocks run in order in one empty folder, and its Python blocks share their names.
A `text` block right after one is output that it must print, where `...` stands for anything.
A block is passed over if the line before it is `<!-- not run: REASON -->`.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import eulerray

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"(?P<skip><!-- not run: .+ -->\n)?```(?P<language>sh|python)\n(?P<code>(?s:.*?))```\n"
    r"(?:\n```text\n(?P<output>(?s:.*?))```\n)?"
)


def examples(page):
    return [block for block in BLOCK.finditer(page.read_text()) if not block["skip"]]


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_examples_run_and_print_what_is_shown(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    names = {}
    for block in examples(page):
        if block["language"] == "python":
            exec(block["code"], names)
            printed = capsys.readouterr().out
        else:
            command = ["bash", "-e", "-o", "pipefail", "-c", block["code"]]
            result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
            assert result.returncode == 0, result.stdout
            printed = result.stdout
        if block["output"]:
            pattern = ".*".join(re.escape(" ".join(part.split())) for part in block["output"].split("..."))
            assert re.search(pattern, " ".join(printed.split())), printed


def test_the_citation_names_this_release():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == eulerray.__version__
