"""`run` and `merge`: threads, shards, ranks, and every way of being cut short."""
import contextlib
import os
import pty
import random
import resource
import signal
import subprocess
import time

import h5py
import numpy as np
import pytest

OUTBREAK = """
[model]
equations = '''
S -> I : beta * S * I
I -> R : gamma * I
'''
[parameters]
beta = 2
gamma = 1
[initial]
S = 0.99
I = 0.01
[sweep]
beta = { from = 1, to = 3, count = 97 }
gamma = { from = 0.5, to = 1, count = 41 }
[solve]
until = 20
[outputs]
size = "final(R)"
highest = "peak(I)"
"""
# Long enough to be caught in the act.
LONG = ["--set", "sweep.beta.count=600", "--set", "solve.method=rk4", "--set", "solve.step=0.02"]
ENDLESS = ["--set", "sweep.beta.count=100000", *LONG[2:]]


@pytest.fixture
def study(episweep):
    return episweep.write(OUTBREAK)


def same_file(episweep, one, other):
    return (episweep.folder / one).read_bytes() == (episweep.folder / other).read_bytes()


def journal_size(episweep):
    with contextlib.suppress(FileNotFoundError):
        return (episweep.folder / "study.h5.partial/journal").stat().st_size
    return 0


@contextlib.contextmanager
def running(episweep, *arguments, **options):
    """A run of study.toml that has written a few more tiles, or ended. Killed on leaving."""
    wanted = max(journal_size(episweep), 100) + 48
    options.setdefault("stderr", subprocess.PIPE)
    with subprocess.Popen([episweep.path, "run", "study.toml", *arguments],
                          cwd=episweep.folder, text=True, **options) as process:
        try:
            while journal_size(episweep) < wanted and process.poll() is None:
                time.sleep(0.001)
            yield process
        finally:
            process.kill()


def test_threads_do_not_change_a_bit(episweep, study):
    for threads in (1, 2, 5):
        episweep("run", study, "--threads", threads, "-o", f"{threads}.h5")
    assert same_file(episweep, "1.h5", "2.h5") and same_file(episweep, "1.h5", "5.h5")


def test_twenty_kills_change_nothing(episweep, study):
    episweep("run", study, *LONG, "-o", "plain.h5")
    delays = random.Random(1)
    resume = [*LONG, "--resume", "--threads", "2"]
    kills = 0
    while kills < 20:
        # Every other kill comes at any time from the start, so that setting up is hit too.
        if kills % 2:
            with contextlib.suppress(subprocess.TimeoutExpired):
                subprocess.run([episweep.path, "run", study, *resume, "--quiet"],
                               cwd=episweep.folder, timeout=delays.uniform(0, 0.04))
        else:
            with running(episweep, *resume):
                time.sleep(delays.uniform(0, 0.02))
        if (episweep.folder / "study.h5").exists():
            assert same_file(episweep, "study.h5", "plain.h5")
            (episweep.folder / "study.h5").unlink()
        else:
            kills += 1
    episweep("run", study, *LONG, "--resume")
    assert same_file(episweep, "study.h5", "plain.h5")
    assert not (episweep.folder / "study.h5.partial").exists()

    written = (episweep.folder / "study.h5").stat().st_mtime_ns
    assert "complete" in episweep("run", study, *LONG, "--resume").stderr
    assert (episweep.folder / "study.h5").stat().st_mtime_ns == written


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_work(episweep, study, number):
    with running(episweep, *ENDLESS) as process:
        process.send_signal(number)
        assert process.wait(timeout=20) == 1
        assert "--resume" in process.stderr.read()
    assert "not finished" in episweep("show", "study.h5", status=2).stderr
    assert "--resume" in episweep("run", study, *ENDLESS, status=2).stderr
    assert "different study" in episweep("run", study, "--resume", status=2).stderr


def test_failed_writes_spare_the_older_result(episweep, study):
    episweep("run", study, *LONG, "-o", "plain.h5")
    episweep("run", study)
    older = (episweep.folder / "study.h5").read_bytes()
    for limit in (100, 5000, 100_000):
        done = episweep("run", study, *LONG, "--force", status=1, preexec_fn=lambda: (
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))))
        assert "File too large" in done.stderr
    with running(episweep, *LONG, "--force", "--threads", "1") as process:
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (20_000, 20_000))
        assert process.wait(timeout=20) == 1
        assert "File too large" in process.stderr.read()
    assert (episweep.folder / "study.h5").read_bytes() == older
    assert "from before" in episweep("run", study, *LONG, "--resume").stderr
    assert same_file(episweep, "study.h5", "plain.h5")


def test_two_runs_cannot_write_one_file(episweep, study):
    with running(episweep, *ENDLESS) as first:
        first.send_signal(signal.SIGSTOP)
        refusal = episweep("run", study, "--force", status=2).stderr
        assert f"another run is writing `study.h5` (process {first.pid}" in refusal


def test_nothing_is_overwritten_unasked(episweep, study):
    episweep("run", study, "--resume")
    assert "--force" in episweep("run", study, status=2).stderr
    assert "--force" in episweep("run", study, "--resume", "--set", "gamma=1", status=2).stderr
    assert "input" in episweep("run", study, "-o", study, "--force", status=2).stderr
    assert "no folder" in episweep("run", study, "-o", "absent/a.h5", status=2).stderr
    assert "K/N" in episweep("run", study, "--shard", "0/2", status=2).stderr
    assert sorted(os.listdir(episweep.folder)) == ["study.h5", "study.toml"]


def test_what_cannot_fit_is_refused_before_it_starts(episweep):
    huge = ["--set", "sweep.beta.count=900000", "--set", "sweep.gamma.count=900000",
            "--set", 'outputs.curve="series(I)"']
    assert "its disk has" in episweep.refusal(OUTBREAK, *huge)


def test_failed_points_are_counted_and_named(episweep):
    text = OUTBREAK.replace("I -> R : gamma * I", "I -> R : gamma * I * sqrt(2.99 - beta)")
    done = episweep("run", episweep.write(text), "--quiet", status=3)
    assert "41 of 3,977 points failed" in done.stderr
    assert "at beta = 3, gamma = 0.5\n" in done.stderr
    assert np.isnan(episweep.read("study.h5")["size"]).sum() == 41


def test_progress_is_drawn_only_on_a_terminal(episweep, study):
    assert "\r" not in episweep("run", study, *LONG, "-o", "piped.h5").stderr
    screen, terminal = pty.openpty()
    with running(episweep, *ENDLESS, stderr=terminal, env={**os.environ, "TERM": "xterm"}):
        os.close(terminal)
        drawn = b""
        while b" left" not in drawn:
            drawn += os.read(screen, 1000)
    os.close(screen)
    assert b"points/s" in drawn


def test_verify_measures_the_true_error(episweep):
    text = """
        [model]
        equations = "dX/dt = -rate * X"
        [parameters]
        rate = 1
        [initial]
        X = 1
        [sweep]
        rate = [1, 2, 3]
        [solve]
        until = 1
        method = "euler"
        step = 0.01
        [outputs]
        left = "final(X)"
        """
    assert "digit" in episweep("run", episweep.write(text), "--verify").stdout
    with h5py.File(episweep.folder / "study.h5") as file:
        error = np.abs(file["left"] - np.exp(-file["rate"][()])).max()
        assert file["left"].attrs["verify_absolute_error"] == pytest.approx(error, rel=0.15)


def test_shards_merge_to_the_same_file(episweep, study):
    episweep("run", study)
    parts = [f"study.{k}-of-3.h5" for k in (1, 2, 3)]
    for k in (1, 2, 3):
        episweep("run", study, "--shard", f"{k}/3")
    episweep("run", study, "--shard", "3/3", "--set", "solve.until=5", "-o", "foreign.h5")
    episweep("run", study, "--shard", "3/4")
    for third, fault in [([], "missing shard `3/3`"), (parts[:1], "repeats shard 1/3"),
                         (["foreign.h5"], "different study"), (["study.3-of-4.h5"], "one of 3"),
                         (["study.h5"], "not a shard")]:
        assert fault in episweep("merge", *parts[:2], *third, "-o", "all.h5", status=2).stderr
    assert "input" in episweep("merge", *parts, "-o", parts[0], "--force", status=2).stderr
    assert "shard 2/3" in episweep("show", parts[1]).stdout
    episweep("merge", *reversed(parts), "-o", "all.h5")
    assert same_file(episweep, "all.h5", "study.h5")


def test_three_ranks_resume_to_the_same_file(episweep, study):
    if not (episweep.path.parent / "episweep_mpi.so").exists():
        pytest.skip("built without MPI")
    episweep("run", study, *LONG, "-o", "plain.h5")
    with running(episweep, *LONG, "--threads", "1"):
        pass
    done = subprocess.run(["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "3",
                           episweep.path, "run", study, *LONG, "--resume", "--threads", "2"],
                          cwd=episweep.folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("from before") == 1
    assert same_file(episweep, "study.h5", "plain.h5")


def test_an_ordinary_run_does_not_load_mpi(episweep, study):
    loaded = episweep("run", study, env={**os.environ, "LD_DEBUG": "files"}).stderr
    assert "libtbb" in loaded and "libmpi" not in loaded


def test_slips_on_the_command_line_get_a_hint(episweep):
    assert "`run`" in episweep("rnu", status=2).stderr
    assert "`--force`" in episweep("run", "a.toml", "--froce", status=2).stderr
    assert "--threads" in episweep("run", "a.toml", "--threads", "0", status=2).stderr
    assert episweep("--version").stdout.startswith("episweep 0.")
    assert "--resume" in episweep("run", "--help").stdout
