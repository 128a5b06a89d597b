#!/bin/sh
# What the coordinator's container runs: the sweep in its arguments, then a copy that needs no database, and then
# nothing. Docker restarts a container after a reboot only if it also restarts it whenever it ends, so this one stays.
set -eu

# Docker signals only this shell, so each step runs in the background and is told to stop.
step() {
    "$@" &
    child=$!
    trap 'kill "$child"; wait "$child" || true; exit 143' TERM INT
    status=0
    wait "$child" || status=$?
    # Exit code 3 is a finished table in which some points failed.
    [ "$status" -eq 0 ] || [ "$status" -eq 3 ] || exit "$status"
}

step iocluster "$@"

# Without the variable, the new folder gets a journal of its own.
database=$IOCLUSTER_JOURNAL
unset IOCLUSTER_JOURNAL
rm -rf "$FINISHED_COPY"
step iocluster merge "$SWEEP_FOLDER" --journal "$database" --out "$FINISHED_COPY"

echo "The sweep is finished. To fetch it, run: docker compose cp coordinator:$FINISHED_COPY ." >&2
while true; do step sleep 86400; done
