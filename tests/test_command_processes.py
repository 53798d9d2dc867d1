"""How a user's program starts and ends, under the command and under Python."""
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from helpers import BUILD, QPCP, TINY, call, rows

HOSTS = {
    "command": [QPCP, "run", "config.json", "--out", "out"],
    "python": ["env", f"PYTHONPATH={BUILD / 'python'}", sys.executable, "-c",
               "import qpcp; print(qpcp.run('config.json', out='out'))"],
}
both_hosts = pytest.mark.parametrize("host", HOSTS.values(), ids=HOSTS)
SUCCEED = 'cp "$1" "$2/vocals.wav"'
# A child in a session of its own, as torchrun starts its workers.
STRAY = ("setsid sh -c 'echo $$ > s; mv s stray; exec sleep 600' &"
         " until [ -e stray ]; do sleep 0.01; done")
STARTED = "echo $$ > p; mv p pid"


@pytest.fixture
def program(tiny):
    def write(script, **settings):
        method = {"name": "mine", "command": ["sh", "-c", script, "sh", "{mixture}", "{out}"]}
        Path("config.json").write_text(json.dumps({
            **TINY, "dataset": {**TINY["dataset"], "limit": 1}, "methods": [method | settings]}))
    return write


def state(process):
    """The letter that `ps` shows, and Z also for a process that is gone."""
    number = Path(process).read_text().strip() if isinstance(process, str) else process.pid
    try:
        return Path(f"/proc/{number}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        return "Z"


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def started(host):
    def as_a_shell_would():
        os.setpgid(0, 0)
        for number in (signal.SIGINT, signal.SIGQUIT, signal.SIGTSTP):
            signal.signal(number, signal.SIG_DFL)

    with subprocess.Popen(host, preexec_fn=as_a_shell_would) as process:
        try:
            wait_until(Path("pid").exists)
            yield process
        finally:
            process.kill()


@both_hosts
@pytest.mark.parametrize("name", ["INT", "TERM", "QUIT", "USR1", "KILL"])
def test_however_qpcp_ends_the_program_gets_term_and_leaves_nothing(program, host, name):
    program(f"trap 'touch asked; exit' TERM; {STRAY}; {STARTED}; sleep 600 & wait")
    with started(host) as process:
        os.killpg(process.pid, signal.Signals[f"SIG{name}"])
        wait_until(lambda: state("pid") == state("stray") == "Z")
    assert Path("asked").exists()


@pytest.mark.release
@pytest.mark.parametrize("on_term", ["''", "'exit 0'"], ids=["ignored", "exit-0"])
def test_the_timeout_fails_it_whatever_it_does_on_term(program, on_term):
    program(f"{SUCCEED}; trap {on_term} TERM; {STRAY}; {STARTED}; sleep 600 & wait", timeout=3)
    assert "was stopped at its timeout of 3 s" in call(*HOSTS["command"], status=1).stderr
    wait_until(lambda: state("pid") == state("stray") == "Z")


def test_what_a_finished_program_leaves_running_is_ended(program):
    program(f"{STRAY}; {SUCCEED}")
    call(*HOSTS["command"])
    assert state("stray") == "Z"


@pytest.mark.release
@both_hosts
def test_ctrl_z_suspends_the_program_and_its_clock(program, host):
    program(f"{STRAY}; mkfifo go; {STARTED}; read word < go; {SUCCEED}")
    before = time.monotonic()
    with started(host) as process:
        os.killpg(process.pid, signal.SIGTSTP)
        wait_until(lambda: state(process) == state("pid") == state("stray") == "T")
        time.sleep(pause := 2)
        os.killpg(process.pid, signal.SIGCONT)
        Path("go").write_text("on\n")
        assert process.wait() == 0
    assert 0 < float(rows("out/timings.csv")[0]["solve"]) < time.monotonic() - before - pause


@both_hosts
def test_a_failure_is_seen_though_sigchld_is_ignored(program, host):
    program(f"{SUCCEED}; exit 3")
    result = subprocess.run(host, capture_output=True, text=True,
                            preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
    assert "the command exited with 3" in result.stdout + result.stderr
    assert not list(Path("out").glob("records/*/*.json"))


@both_hosts
def test_the_program_ignores_no_signal(program, host):
    program(f"grep SigIgn /proc/$$/status > ignored; {SUCCEED}")
    call(*host)
    standard_signals = (1 << 31) - 1
    assert int(Path("ignored").read_text().split()[1], 16) & standard_signals == 0
