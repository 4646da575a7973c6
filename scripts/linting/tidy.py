"""Runs clang-tidy once per folder: tidy.py BUILD_FOLDER FILE...

Nearly all of clang-tidy's time goes on library headers, so a folder's sources are joined into one
unit that reads them once. A unit that passed is skipped until something it is made of changes.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CONFIG = ROOT / ".clang-tidy"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "episweep" / "tidy"
INCLUDE = re.compile(r'^\s*#\s*include "([^"]+)"', re.MULTILINE)
# Two programs cannot share a unit, and Highway's foreach_target includes its own source again.
STANDS_ALONE = re.compile(r"foreach_target\.h|^int main\(|^BENCHMARK_MAIN", re.MULTILINE)
# Warnings are the compiler's job, and a library template that nothing uses need not be parsed.
QUICK_FLAGS = ("-w", "-fdelayed-template-parsing")


@dataclass(frozen=True)
class Unit:
    name: str
    sources: list[Path]
    flags: tuple[str, ...]


def flags_of(command: str) -> tuple[str, ...]:
    """A compile command less its compiler, input and output."""
    words = shlex.split(command)
    return tuple(words[1:words.index("-o")])


def find_units(build: Path, folders: set[Path]) -> list[Unit]:
    groups: dict[tuple[Path, tuple[str, ...]], list[Path]] = defaultdict(list)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if source.parent in folders:
            owner = source if STANDS_ALONE.search(source.read_text()) else source.parent
            groups[owner, flags_of(entry["command"])].append(source)
    return [Unit(str(owner.relative_to(ROOT)), sorted(sources), flags)
            for (owner, flags), sources in groups.items()]


def with_includes(sources: list[Path], build: Path) -> list[Path]:
    """The sources, and every file of the project that they include."""
    found: set[Path] = set()
    pending = list(sources)
    while pending:
        file = pending.pop().resolve()
        if file.is_file() and file not in found:
            found.add(file)
            pending += [folder / name for name in INCLUDE.findall(file.read_text())
                        for folder in (ROOT, file.parent, build)]
    return sorted(found)


def fingerprint(unit: Unit, build: Path, version: str) -> str:
    parts = [version, *unit.flags]
    for file in [CONFIG, Path(__file__), *with_includes(unit.sources, build)]:
        parts += [file.name, file.read_text()]
    return hashlib.sha256("\0".join(parts).replace(str(ROOT), "").encode()).hexdigest()


def passes(unit: Unit, build: Path, version: str) -> bool:
    stamp = CACHE / fingerprint(unit, build, version)
    if stamp.exists():
        return True
    joined = build / f"unit-{stamp.name[:16]}.cpp"
    joined.write_text("".join(f'#include "{source}"\n' for source in unit.sources))
    start = time.monotonic()
    run = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={CONFIG}", str(joined), "--", *unit.flags,
         *QUICK_FLAGS],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    joined.unlink()
    print(f"  {unit.name}: {time.monotonic() - start:.0f} s", flush=True)
    if run.returncode != 0:
        print(run.stdout, flush=True)
        return False
    stamp.touch()
    return True


def main(build: Path, files: list[Path]) -> int:
    CACHE.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output(["clang-tidy", "--version"], text=True)
    units = find_units(build, {file.resolve().parent for file in files})
    # The largest go first, so that the workers finish together.
    units.sort(key=lambda unit: -len(unit.sources))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(lambda unit: passes(unit, build, version), units))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), [Path(name) for name in sys.argv[2:]]))
