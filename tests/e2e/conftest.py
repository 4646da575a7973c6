"""The `episweep` fixture: runs the program in a folder of the test's own."""
import os
import pathlib
import subprocess

import h5py
import numpy as np
import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]


class Program:
    def __init__(self, folder):
        self.path = pathlib.Path(os.environ.get("EPISWEEP", ROOT / "build/episweep")).resolve()
        self.folder = folder

    def __call__(self, *arguments, status=0, **options):
        """Runs a command and checks its exit status, unless that is None."""
        done = subprocess.run([self.path, *map(str, arguments)], cwd=self.folder,
                              capture_output=True, text=True, timeout=120, **options)
        assert status in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
        return done

    def write(self, text, name="study.toml"):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def run(self, text, *arguments, status=0, **options):
        """Runs a study given as text, and returns what `read` finds in result.h5."""
        self("run", self.write(text), "-o", "result.h5", "--force", *arguments, status=status,
             **options)
        return self.read("result.h5")

    def refusal(self, text, *arguments):
        """The message with which a study is refused."""
        done = self("run", self.write(text), "-o", "refused.h5", *arguments, status=2)
        assert not list(self.folder.glob("refused.h5*"))
        return done.stderr

    def read(self, name):
        """Every dataset by its path, as an array. Labels and `status` are decoded to text."""
        arrays = {}

        def add(path, item):
            if not isinstance(item, h5py.Dataset):
                return
            if "flag_meanings" in item.attrs:
                arrays[path] = np.array(item.attrs["flag_meanings"].split())[item[()]]
            else:
                arrays[path] = item.asstr()[()] if item.dtype == object else item[()]

        with h5py.File(self.folder / name, "r") as result:
            result.visititems(add)
        return arrays


@pytest.fixture
def episweep(tmp_path):
    return Program(tmp_path)
