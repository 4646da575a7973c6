"""Times whole commands of the built program, from their start to their exit."""
import contextlib
import os
import pathlib
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

ROOT = pathlib.Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
PROGRAM = BUILD / "episweep"


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    mebibytes: float


@dataclass(frozen=True)
class Engine:
    result: pathlib.Path

    def run(self, study: str, *settings: str, threads: int = 1) -> Cost:
        command = [str(PROGRAM), "run", study, "-o", str(self.result), "--quiet",
                   f"--threads={threads}", *(f"--set={each}" for each in settings)]
        self.result.unlink(missing_ok=True)
        messages = self.result.with_suffix(".log")
        with messages.open("w") as log:
            to_log = [(os.POSIX_SPAWN_DUP2, log.fileno(), sys.stderr.fileno())]
            start = time.perf_counter()
            process = os.posix_spawn(PROGRAM, command, os.environ, file_actions=to_log)
            _, status, usage = os.wait4(process, 0)
            seconds = time.perf_counter() - start
        if status != 0:
            raise SystemExit(f"failed: {' '.join(command)}\n{messages.read_text()}")
        return Cost(seconds, usage.ru_maxrss / 1024)

    def seconds(self, study: str, *settings: str, threads: int = 1) -> float:
        """The best of three runs."""
        return min(self.run(study, *settings, threads=threads) for _ in range(3)).seconds


@contextlib.contextmanager
def built_engine() -> Iterator[Engine]:
    """Results go to the build folder, since the temporary one may be in memory."""
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        yield Engine(pathlib.Path(folder, "result.h5"))


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
