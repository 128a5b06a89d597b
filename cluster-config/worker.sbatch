#!/bin/sh
# Lends Slurm nodes to a sweep, one worker for each job of an array:
#
#   sbatch --array=1-20 worker.sbatch runs/big/join.json
#
# The join file and iocluster must be where the nodes can read them; set IOCLUSTER if it is not on the PATH.
# Jobs may start before the sweep does. Further arguments go to the worker.
# A job ends five minutes after its last task, and one that reaches its
# time limit or is cancelled hands its tasks back.
#SBATCH --job-name=iocluster
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=512M
#SBATCH --time=12:00:00
#SBATCH --signal=B:TERM@30
#SBATCH --output=iocluster-%j.log
set -eu

join_file=${1:?usage: sbatch worker.sbatch JOIN_FILE [worker options]}
shift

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

# With exec, Slurm's signals reach the worker itself.
exec "${IOCLUSTER:-iocluster}" worker "$join_file" "$@"
