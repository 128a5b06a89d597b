#!/bin/sh
# What the coordinator's container runs: the sweep in its arguments, then a copy that needs no database, and then
# nothing. Docker restarts a container after a reboot only if it also restarts it whenever it ends, so this one stays.
set -eu

# Docker signals only this shell, so each step runs in the background and is told to stop, unless it has ended.
step() {
    "$@" &
    trap 'kill "$!" 2>/dev/null || true; wait; exit 143' TERM INT
    status=0
    wait "$!" || status=$?
    # Exit code 3 is a finished table in which some points failed.
    [ "$status" -eq 0 ] || [ "$status" -eq 3 ] || exit "$status"
}

step iocluster "$@"

# Without the variable, the new folder gets a journal of its own.
database=$IOCLUSTER_JOURNAL
unset IOCLUSTER_JOURNAL
rm -rf "$FINISHED_COPY"
step iocluster merge "$SWEEP_FOLDER" --journal "$database" --out "$FINISHED_COPY"

# A child that has only just been forked can lose a signal, so from here on the shell heeds it between short sleeps.
trap 'exit 143' TERM INT
echo "The sweep is finished. To fetch it, run: docker compose cp coordinator:$FINISHED_COPY ." >&2
while true; do sleep 1; done
