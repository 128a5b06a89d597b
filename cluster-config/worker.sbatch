#!/bin/sh
# Lends Slurm nodes to your sweeps, one worker for each job of an array:
#
#   sbatch --array=1-20 worker.sbatch [JOIN_FILE] [worker options]
#
# The join file, by default ~/.config/iocluster/join.json, and iocluster must be where the nodes can read them.
# Set IOCLUSTER if that is not on the PATH. A job waits for the join file for as long as it takes, and from then on
# ends after five minutes without a task. One that nears its time limit or is cancelled hands its tasks back.
#SBATCH --job-name=iocluster
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=512M
#SBATCH --time=12:00:00
#SBATCH --signal=B:TERM@30
#SBATCH --output=iocluster-%j.log
set -eu

# An option that is given replaces the one that would be set here.
given=" $* "
default() {
    case $given in *" $1 "* | *" $1="*) return 1 ;; esac
}
if default --threads; then set -- "$@" --threads "${SLURM_CPUS_PER_TASK:-1}"; fi
if default --wait; then set -- "$@" --wait; fi
if default --name; then set -- "$@" --name "$(uname -n)-${SLURM_JOB_ID:-$$}"; fi
if default --idle-exit; then set -- "$@" --idle-exit 5m; fi
if default --memory && [ -n "${SLURM_MEM_PER_NODE:-}${SLURM_MEM_PER_CPU:-}" ]; then
    allowed=${SLURM_MEM_PER_NODE:-$((SLURM_MEM_PER_CPU * ${SLURM_CPUS_PER_TASK:-1}))}
    if [ "$allowed" -gt 0 ]; then set -- "$@" --memory "$((allowed * 3 / 4))M"; fi
fi

"${IOCLUSTER:-iocluster}" worker "$@" &
worker=$!

# Slurm's warning reaches only this shell, which passes it on once. A second signal would end the worker at once.
signalled=no
trap 'trap "" TERM INT USR1 USR2; signalled=yes; kill "$worker" 2>/dev/null || true' TERM INT USR1 USR2
status=0
wait "$worker" || status=$?
if [ "$signalled" = yes ]; then
    # The signal has cut that wait short.
    status=0
    wait "$worker" || status=$?
fi

# Slurm records any other exit code than 0 as FAILED, and 143 is the worker's clean stop.
[ "$status" -eq 143 ] || exit "$status"
