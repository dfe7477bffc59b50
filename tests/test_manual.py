"""The manual is true: its commands run, its reference matches the program, and it builds as a site."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from scripts import reference
from tests.systems import needs_tool

ROOT = Path(__file__).parents[1]
FENCE = re.compile(r"^```(sh|python|toml(?=\n# \S+\.toml\n))\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))] if FENCE.search(page.read_text("utf-8"))
]


def program(page):
    """All of a page's examples as one script, since the engine takes seconds to start."""
    lines = ["from pathlib import Path", "from iwlt_gis.cli.app import app"]
    for language, code in FENCE.findall(page.read_text("utf-8")):
        if language == "python":
            lines.append(code)
            continue
        if language == "toml":  # its first line names the file
            lines.append(f"Path({code.split()[1]!r}).write_text({code!r}, encoding='utf-8')")
            continue
        for words in filter(
            None, (shlex.split(line, comments=True) for line in code.replace("\\\n", " ").splitlines())
        ):
            assert words[0] == "iwlt", "An sh fence holds iwlt commands only; use a console fence for others."
            lines.append(f"assert not app({words[1:]}, standalone_mode=False), {words}")
    return "\n".join(lines)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_on_the_page_run(page, sample_study, tmp_path):
    shutil.copytree(sample_study.parent, tmp_path / "town", ignore=shutil.ignore_patterns("town.gpkg"))
    shutil.copy(sample_study, tmp_path / "town.gpkg")
    command = [sys.executable, "-c", program(page)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_reference_is_up_to_date():
    stale = [path.name for path, text in reference.pages().items() if path.read_text("utf-8") != text]
    assert not stale, "Run scripts/reference.py."


def test_site_builds_without_warnings(tmp_path):
    needs_tool("mkdocs")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
