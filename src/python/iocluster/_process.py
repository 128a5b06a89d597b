"""The tool as a child process. It ends when its standard input closes, so it cannot outlive Python."""

import atexit
import contextlib
import json
import os
import shutil
import subprocess
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import IO, cast

BAD_INPUT = 2
"""The tool's exit code, and the code of an answer, for input that is refused."""

_EXECUTABLE_VARIABLE = "IOCLUSTER_EXECUTABLE"

_HOW_TO_INSTALL = """\
there is no iocluster on the PATH, and this package was installed without one. In a checkout of the project, either
install the tool and put ~/.dotnet/tools on the PATH:
    dotnet pack src/IoCluster.Cli --output artifacts/packages
    dotnet tool install --global iocluster --source artifacts/packages
or build a wheel that holds it, and that needs no .NET where it is installed:
    scripts/build-wheel.sh"""


def find_executable() -> str:
    """The executable that the environment names, else the one in the wheel, else the one on the PATH."""
    named = os.environ.get(_EXECUTABLE_VARIABLE)
    if named:
        found = shutil.which(named)
        if found is None:
            raise RuntimeError(f"{_EXECUTABLE_VARIABLE} is {named!r}, which is no executable")
        return found

    bundled = Path(__file__).parent / "bin" / ("iocluster.exe" if os.name == "nt" else "iocluster")
    found = str(bundled) if bundled.exists() else shutil.which("iocluster")
    if found is None:
        raise RuntimeError(_HOW_TO_INSTALL)
    return found


def error_of(code: int, message: str) -> Exception:
    return ValueError(message) if code == BAD_INPUT else RuntimeError(message)


def ending_of(code: int) -> str:
    return f"iocluster was ended by signal {-code}" if code < 0 else f"iocluster ended with exit code {code}"


class Process:
    """One ``iocluster serve``. Its pipes have no buffers, so a forked child can close them without writing to them."""

    def __init__(self, output: IO[bytes] | int = subprocess.PIPE) -> None:
        self.executable = find_executable()
        with _lock:
            # In a session of its own it gets no Ctrl-C from the terminal, which may be meant for another call.
            self._popen = subprocess.Popen(
                [self.executable, "serve", "--end-with-input"],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
            _running.add(self)
        self._input = cast(IO[bytes], self._popen.stdin)
        self.output = cast(IO[bytes], self._popen.stdout)
        self.messages = cast(IO[bytes], self._popen.stderr)

    def send(self, request: Mapping[str, object]) -> None:
        """Writes a request. If the process has died, whoever reads its answer finds that out."""
        rest = memoryview(json.dumps(request, allow_nan=False, ensure_ascii=False).encode() + b"\n")
        with contextlib.suppress(OSError):
            while rest:
                rest = rest[self._input.write(rest) :]

    def wait(self) -> int:
        return self._popen.wait()

    def stop(self, patience: float = 0) -> None:
        """Ends the process, after so many seconds in which it may end in good order."""
        try:
            if patience > 0:
                self._popen.terminate()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    self._popen.wait(patience)
        finally:
            self._popen.kill()
            self._close()
            self._popen.wait()

    def disown(self) -> None:
        """Lets go of a process that belongs to the parent of this one."""
        self._close()
        self._popen.returncode = 0

    def _close(self) -> None:
        with _lock:
            for pipe in self._popen.stdin, self._popen.stdout, self._popen.stderr:
                if pipe is not None:
                    pipe.close()
            _running.discard(self)


_running: set[Process] = set()

# A fork waits for this lock, so that the child knows of every pipe that it inherits.
_lock = threading.RLock()


@atexit.register
def _stop_all() -> None:
    for process in list(_running):
        process.stop()


def _disown_all() -> None:
    """A forked child that kept the pipes would mix its requests with its parent's, and keep the processes alive."""
    global _lock
    _lock = threading.RLock()
    for process in list(_running):
        process.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lambda: _lock.acquire(), after_in_parent=lambda: _lock.release(), after_in_child=_disown_all
    )
