"""The site that `make docs` builds, from a copy of the pages with some faults put in."""

import html
import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import eulerray
from eulerray import skew

ROOT = Path(__file__).parents[1]
FAULTS = {
    "no-such-page": "[page](no-such-page.md)",
    "no-such-section": "[section](sampling.md#no-such-section)",
    "no-such-command": "[command](commands.md#no-such-command)",
    "no-such-anchor": "[here](#no-such-anchor)",
    "no-such-picture": "![picture](img/no-such-picture.png)",
}
pytestmark = pytest.mark.xdist_group("site")


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    source = tmp_path_factory.mktemp("manual")
    for path in ROOT.iterdir():
        if path.name == "docs":
            shutil.copytree(path, source / path.name)
        elif not path.name.startswith(".") and path.name != "site":
            (source / path.name).symlink_to(path)
    with (source / "docs/skew.md").open("a") as page:
        page.write("\n" + "\n\n".join(FAULTS.values()))
    (source / "docs/left-out.md").write_text("# A page that the navigation lacks\n")
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "--conf-dir", "docs/sphinx", ".", "site"]
    return source / "site", subprocess.run(command, cwd=source, capture_output=True, text=True, check=False)


def sections(page):
    """The text under each second-level heading."""
    _, *parts = re.split(r"(?s)<h2>(.*?)<a ", page.read_text())
    texts = [html.unescape(re.sub(r"<[^>]*>", "", part)) for part in parts]
    return dict(zip(texts[::2], texts[1::2], strict=True))


def test_those_faults_and_no_others_fail_the_build(build):
    _, result = build
    assert result.returncode == 1
    named = [re.search(r"no-such-\w+|left-out|$", line)[0] or line for line in result.stderr.splitlines()]
    assert sorted(named) == sorted([*FAULTS, "left-out"])


def test_every_command_has_every_flag_of_its_help(build, cli):
    listed = sections(build[0] / "docs/commands.html")
    commands = re.findall(r"(?m)^  (\w+) ", cli("--help").out.partition("Commands:")[2])
    assert list(listed) == [f"eulerray {command}" for command in commands]
    for command in commands:
        flags = set(re.findall(r"--[\w-]+", cli(command, "--help").out)) - {"--help"}
        assert [flag for flag in flags if flag not in listed[f"eulerray {command}"] and flag[-1] != "-"] == []


def test_every_public_name_has_every_keyword(build):
    listed = sections(build[0] / "docs/python.html")
    public = {name: getattr(eulerray, name) for name in set(eulerray.__all__) - {"skew", "__version__"}}
    public |= {f"skew.{name}": getattr(skew, name) for name in skew.__all__}
    assert listed.keys() == public.keys()
    for name, call in public.items():
        if inspect.isfunction(call):
            assert re.search(".*".join(inspect.signature(call).parameters), listed[name]), name
    assert "tours_per_chain=None" in listed["write_corpus"]
    assert "batches(" in listed["Corpus"]


def test_the_readme_is_the_front_page_and_nothing_comes_from_other_hosts(build):
    site, _ = build
    assert "<h1>eulerray<" in (site / "index.html").read_text()
    fetched = re.compile(r"""(?:\bsrc=|<link[^>]*\bhref=|url\(|@import\s*)["']?(?:https?:)?//""")
    assert [path for path in [*site.rglob("*.html"), *site.rglob("*.css")] if fetched.search(path.read_text())] == []
