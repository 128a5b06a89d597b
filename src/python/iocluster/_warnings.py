"""Warnings about results, for those who take a number and do not look at its status."""

import inspect
import re
import warnings
from collections import Counter
from collections.abc import Iterable

_SOUND_STATUSES = frozenset({"ok", "planted", "frozen"})


class ResultWarning(UserWarning):
    """Some results are in doubt or missing, or some input was passed over."""


def warn(message: str) -> None:
    """Warns at the user's own line, however deep in the package this is called."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(message, ResultWarning, stacklevel=level)


def tells_of_unused_input(note: str) -> bool:
    """Whether the tool's account of a file says that it passed over some of its columns or lines."""
    return re.search("(^note:|;) (ignored|skipped) ", note) is not None


def warn_of_doubts(statuses: Iterable[str]) -> None:
    counts = Counter(statuses)
    doubtful = [f"{count} {status}" for status, count in counts.items() if status not in _SOUND_STATUSES]
    if doubtful:
        warn(f"results in doubt: {', '.join(doubtful)} of {counts.total()}. See their status and message")
