"""Studies and data as users save them, and oversized ones, through the program itself."""
import resource

import numpy as np
import pytest

CLEAN = '''[model]
equations = """
I -> R : γ * contact(t) * I
"""
[parameters]
γ = 1e-1
[tables]
contact = { file = "contact.csv", x = "day", y = "level", between = "hold" }
[initial]
I = 1
[solve]
until = 20
[outputs]
left = "final(I)"
'''
PASTED = (CLEAN.replace("->", "→").replace(" * ", "\u00a0×\u00a0").replace("1e-1", "1e−1")
          .replace('"hold"', "“hold”").replace("\n", "\r\n"))
TINY = '[model]\nequations = "I -> R : g * I"\n[outputs]\nx = "g"\n[parameters]\ng = 1\n'


@pytest.mark.parametrize("study, table, encoding", [
    (CLEAN, "day,level\n0,1\n10,0.5\n", "utf-8"),
    (PASTED, "Contacts\r\n\r\nDAY;Level\r\n20.02.2020;1\r\n01.03.2020;0,5\r\n", "utf-8-sig"),
    (PASTED, "region\tday\tlevel\r\nX\t0\t1\r\nX\t5\tX\r\nX\t10\t0.5\r\n", "utf-16"),
], ids=["clean", "spreadsheet", "utf-16"])
def test_every_form_gives_the_closed_form(episweep, study, table, encoding):
    (episweep.folder / "s.toml").write_bytes(study.encode(encoding))
    (episweep.folder / "contact.csv").write_bytes(table.encode(encoding))
    episweep("run", "s.toml")
    np.testing.assert_allclose(episweep.read("s.h5")["left"], np.exp(-1.5), rtol=1e-5)


def cap_memory_and_time():
    resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


OVERSIZED = {
    "larger than 64 MiB": lambda: '[sample]\nfile = "huge.csv"',
    "more than 10000000 cells": lambda: '[sample]\nfile = "long.csv"',
    "keys and values": lambda: "[sweep]\ng = [" + "1," * 2_000_000 + "]",
    "nested more than 200": lambda: 'h = "' + "(" * 100_000 + "1" + ")" * 100_000 + '"',
    "names, numbers and signs": lambda: 'h = "' + "1+" * 1_100_000 + '1"',
    "has 1001 groups": lambda: f"[groups]\nage = {list(range(1001))}",
    "3000000 terms": lambda: f"[[events]]\nat = {[1] * 9999}\nset.I = '{'g+' * 9999}g'",
}


@pytest.mark.parametrize("words", OVERSIZED)
def test_a_limit_is_a_refusal_within_capped_resources(episweep, words):
    with open(episweep.folder / "huge.csv", "wb") as sparse:
        sparse.truncate(5 << 30)
    episweep.write("g\n" + "1\n" * 10_000_000, "long.csv")
    study = episweep.write(TINY + OVERSIZED[words]())
    assert words in episweep("run", study, status=2, preexec_fn=cap_memory_and_time).stderr
