"""Ctrl-C ends a command even if its work never returns, and leaves nothing running."""

import os
import signal
import subprocess
import sys
import threading

import pytest

import c3po
from c3po_flow.leftovers import holding

# `stuck` stands for a compiler: it holds a tool and a folder, and no exception gets out of it.
PROGRAM = """
import signal, sys, time
from c3po.link import simulate
from c3po_flow import cache, cli, tools

def stuck(*_):
    with cache.scratch() as folder:
        try:
            tool = 'echo $$ >"$0"; kill -INT $PPID; exec sleep 600'
            tools.run(["sh", "-c", tool, {pid_file!r}], folder, folder / "log")
        except BaseException:
            pass
        time.sleep(600)

signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
simulate.{function} = stuck
sys.argv[1:] = ["ber", "--trials=480", "--restart"]
sys.exit(cli.main())
"""


@pytest.mark.parametrize("function", ["run_chunk", "total"], ids=["in a worker", "in main"])
def test_a_command_ends_while_its_work_is_stuck(tmp_path, function):
    program = PROGRAM.format(function=function, pid_file=str(tmp_path / "pid"))
    env = os.environ | {"TMPDIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", program], env=env, capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (130, b"c3po: interrupted\n")
    assert [file.name for file in tmp_path.iterdir()] == ["pid"]
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


@pytest.fixture
def heeded():
    """A job in the background inherits an ignored SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_what_is_made_during_an_interrupt_is_still_released(heeded):
    def make():
        signal.raise_signal(signal.SIGINT)
        return "a process"

    released = []
    with pytest.raises(KeyboardInterrupt), holding(make, released.append):
        pytest.fail("the interrupt was lost")
    assert released == ["a process"]


def test_python_gets_its_interrupt_while_a_precoder_is_still_at_work(heeded):
    may_return, returned = threading.Event(), threading.Event()

    def stuck(H, s):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        may_return.wait(60)
        returned.set()
        raise RuntimeError("nobody waits for this")

    try:
        with pytest.raises(KeyboardInterrupt):
            c3po.ber(2, 2, "bpsk", 1, stuck, receiver="vector")
        assert not returned.is_set()
    finally:
        may_return.set()
