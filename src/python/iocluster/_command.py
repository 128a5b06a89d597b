"""Runs one of the tool's commands to its end, in a process of its own."""

import tempfile
from collections.abc import Callable, Mapping

from iocluster._options import FilePath, arguments, scalar, tables_in_files
from iocluster._process import Process, ending_of, error_of
from iocluster._warnings import tells_of_unused_input, warn

_DONE = 0
_SOME_POINTS_FAILED = 3

# An interrupted sweep needs two seconds at most to note where it stands.
_STOPPING_SECONDS = 3


def run(command: str, argument: FilePath | None, options: Mapping[str, object], say: Callable[[str], None]) -> str:
    """Returns what the command prints. Its other lines go to ``say`` as they come, and its warnings are Python's."""
    with tables_in_files(options) as plain, tempfile.TemporaryFile() as output:
        words = [command, *arguments(plain)]
        if argument is not None:
            words += ["--", str(scalar(argument))]

        process = Process(output)
        try:
            process.send({"command": "run", "arguments": words})
            error = _follow(process, say)
            code = process.wait()
        finally:
            process.stop(_STOPPING_SECONDS)
        output.seek(0)
        printed = output.read().decode().strip()

    if code in (_DONE, _SOME_POINTS_FAILED):
        return printed
    raise error_of(code, error or ending_of(code))


def _follow(process: Process, say: Callable[[str], None]) -> str:
    """Passes on the messages until there are no more, and returns the error among them, if there is one."""
    error_lines: list[str] = []
    for raw in process.messages:
        line = raw.decode(errors="replace").rstrip()
        if error_lines or line.startswith("error: "):
            error_lines.append(line.removeprefix("error: "))
        elif line.startswith("warning: "):
            warn(line.removeprefix("warning: "))
        elif tells_of_unused_input(line):
            warn(line.removeprefix("note: "))
        else:
            say(line)
    return "\n".join(error_lines)
