import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import iocluster

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The processes are watched through /proc.")

# It would take minutes.
ENDLESS = {"model": "quench", "p": "3+4", "T": 0, "gamma": 3, "t_max": 1e5}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def state_of(pid):
    """The fields after the name in the process's stat file, or None if the process has ended."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    return None if fields[0] == "Z" else fields


def children_of(parent):
    pids = [int(name) for name in os.listdir("/proc") if name.isdigit()]
    return [pid for pid in pids if (state := state_of(pid)) and int(state[1]) == parent]


def ticks_of(pid):
    """The CPU time of the main thread, which computes. The compiler's thread may be busy in an idle server."""
    return int(state_of(f"{pid}/task/{pid}")[11])


def when_computing(act):
    """Starts a thread that acts on the server that next gets to work."""
    tau(1)
    before = {pid: ticks_of(pid) for pid in children_of(os.getpid())}

    def watch():
        act(wait_for(lambda: [pid for pid in before if ticks_of(pid) > before[pid] + 10])[0])

    thread = threading.Thread(target=watch)
    thread.start()
    return thread


def tau(gamma):
    return iocluster.solve(T=0.62, gamma=gamma)["tau_alpha"]


@pytest.fixture(scope="module")
def taus():
    return iocluster.solve(T=0.62, gamma=range(200)).tau_alpha.tolist()


def test_ctrl_c_stops_a_call_and_its_work_and_the_next_call_works(taus):
    busy = []

    def interrupt(pid):
        busy.append(pid)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    # A job in the background inherits a SIGINT that is ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = when_computing(interrupt)
    with pytest.raises(KeyboardInterrupt):
        iocluster.solve(**ENDLESS)
    thread.join()
    assert state_of(busy[0]) is None
    assert tau(2) == taus[2]


def test_a_killed_server_fails_only_the_call_that_was_under_way(taus):
    thread = when_computing(lambda pid: os.kill(pid, signal.SIGKILL))
    with pytest.raises(RuntimeError, match="ended by signal 9"):
        iocluster.solve(**ENDLESS)
    thread.join()
    assert tau(2) == taus[2]

    for pid in children_of(os.getpid()):
        os.kill(pid, signal.SIGKILL)
    assert tau(3) == taus[3]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forked_processes_get_their_own_answers(taus):
    with ThreadPoolExecutor(2) as threads:
        by_threads = threads.map(tau, range(200))
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.map(tau, range(200)) == taus
        assert list(by_threads) == taus
    assert tau(5) == taus[5]


def test_nothing_outlives_a_killed_python_although_its_forked_child_does():
    script = f"""
import os, sys, threading, iocluster
iocluster.solve(T=1)
threading.Thread(target=iocluster.solve, kwargs={ENDLESS}).start()
threading.Thread(target=iocluster.sweep, kwargs={{**{ENDLESS}, "out": "run", "threads": 1}}).start()
sys.stdin.readline()
if os.fork() == 0:
    print(os.getpid(), flush=True)
sys.stdin.read()
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as python:
        try:
            wait_for(Path("run/sweep.toml").exists)
            tools = children_of(python.pid)
            python.stdin.write(b"\n")
            python.stdin.flush()
            forked = int(python.stdout.readline())
        finally:
            python.kill()
        assert len(tools) == 2
        wait_for(lambda: not any(map(state_of, tools)))
        assert state_of(forked)

    with pytest.warns(iocluster.ResultWarning, match="1 of 1 point"):
        assert iocluster.read("run").empty


def test_ctrl_c_stops_a_sweep():
    def interrupt():
        wait_for(Path("run/status.json").exists)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    servers = children_of(os.getpid())
    thread = threading.Thread(target=interrupt)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        iocluster.sweep(**ENDLESS, out="run", threads=1)
    thread.join()
    assert children_of(os.getpid()) == servers
    assert Path("run/sweep.toml").exists()


def test_without_an_executable_it_says_how_to_get_one(monkeypatch, tmp_path):
    if (Path(iocluster.__file__).parent / "bin").exists():
        pytest.skip("This package holds its executable.")
    monkeypatch.delenv("IOCLUSTER_EXECUTABLE", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(RuntimeError, match="dotnet tool install"):
        iocluster.read("run")
