"""Runs what the manual prints: each page's blocks in order, in an empty folder.

A `toml` block with [model] or `extends` is run as a study; `sh`, `python`, `r` and `octave` blocks
are run as programs. A block is saved for later ones if its first line is `# NAME.toml`, or the line
before it is `<!-- file: NAME -->`. One after `<!-- not run: REASON -->` is passed over.
"""
import os
import pathlib
import re
import subprocess
import sys
import textwrap

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^(?: *<!-- (?P<note>[^\n]*) -->\n+)?(?P<indent> *)```(?P<language>\w*)\n"
                   r"(?P<text>.*?)^(?P=indent)```$", re.MULTILINE | re.DOTALL)
STUDY = re.compile(r"^(\[model\]|extends *=)", re.MULTILINE)
INTERPRETERS = {
    "sh": ["bash", "-euo", "pipefail", "-c"],
    "python": [sys.executable, "-c"],
    "r": ["Rscript", "-e"],
    "octave": ["octave", "--quiet", "--eval"],
}


def command_of(block, folder):
    """Saves the block if it is a file, and gives the command that runs it, if any does."""
    note, language, text = block["note"] or "", block["language"], textwrap.dedent(block["text"])
    if note.startswith("not run:"):
        return None
    named = re.match(r"file: (\S+)", note) or re.match(r"# (\S+\.toml)\b", text)
    name = named[1] if named else "unnamed-block"
    (folder / name).write_text(text, encoding="utf-8")
    if language == "toml" and STUDY.search(text):
        return ["episweep", "run", name, "-o", "unnamed-block.h5", "--force"]
    return [*INTERPRETERS[language], text] if language in INTERPRETERS and not named else None


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_blocks_run(page, episweep):
    (episweep.folder / "scripts").symlink_to(ROOT / "scripts")
    environment = {**os.environ, "PATH": f"{episweep.path.parent}:{os.environ['PATH']}",
                   "PYTHONPATH": str(ROOT / "scripts"), "MPLBACKEND": "agg"}
    for block in BLOCK.finditer(page.read_text(encoding="utf-8")):
        if command := command_of(block, episweep.folder):
            done = subprocess.run(command, cwd=episweep.folder, env=environment, timeout=300,
                                  stdin=subprocess.DEVNULL, capture_output=True, text=True)
            assert done.returncode == 0, f"{block['text']}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", re.sub(r"`[^`]*`", "", prose))
    assert [target for target in targets if not (page.parent / target).exists()] == []
