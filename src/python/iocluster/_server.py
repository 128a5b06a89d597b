"""Long-lived servers, which answer a line of JSON with another. Threads that call at the same time each get one."""

import json
import os
import random
import threading
from collections.abc import Mapping
from typing import Any

from iocluster._process import Process, ending_of, error_of

_PIPE_SIZE = 1 << 16


class _Seat:
    """The place of one server, which serves one thread at a time and is started when it is needed."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._idle: Process | None = None

    def ask(self, request: Mapping[str, object]) -> bytes:
        # The seat is empty until the whole answer is in. However a call ends, the next cannot read a stale answer.
        server = self._idle
        self._idle = None
        is_new = server is None
        server = server or Process()
        try:
            server.send(request)
            answer = _receive(server)
            if answer.endswith(b"\n"):
                self._idle = server
                return answer

            # A server writes a blank when it takes up a request. Without that, it had died while it was idle.
            if answer or is_new:
                raise _death_of(server)
        finally:
            if self._idle is None:
                server.stop()
        return self.ask(request)


def _receive(server: Process) -> bytes:
    """One line, or what the server wrote of it before it ended."""
    pieces = []
    while True:
        piece = server.output.read(_PIPE_SIZE)
        pieces.append(piece)
        if not piece or piece.endswith(b"\n"):
            return b"".join(pieces)


def _death_of(server: Process) -> RuntimeError:
    last_words = server.messages.read().decode(errors="replace").strip()
    return RuntimeError(f"{ending_of(server.wait())} before it answered ({server.executable})\n{last_words}".strip())


def _new_seats() -> list[_Seat]:
    """More servers than cores would only take memory. With two, one long call does not hold up all others."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return [_Seat() for _ in range(max(2, cores or 1))]


_seats = _new_seats()

# The user's own random numbers must not depend on which seats were taken.
_random = random.Random()


def ask(request: Mapping[str, object]) -> dict[str, Any]:
    seat = next((seat for seat in _seats if not seat.lock.locked()), None) or _random.choice(_seats)
    with seat.lock:
        line = seat.ask(request)
    answer: dict[str, Any] = json.loads(line)
    if "error" in answer:
        raise error_of(answer["code"], answer["error"])
    return answer


def _leave_seats() -> None:
    _seats[:] = _new_seats()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_seats)
