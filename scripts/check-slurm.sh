#!/usr/bin/env bash
# Runs cluster-config/worker.sbatch under a real Slurm of its own, on loopback, in about three minutes.
# Needs root, and Debian's slurmctld, slurmd, slurm-client and munge. A Slurm that is installed here is left alone.
#
#   scripts/check-slurm.sh [EXECUTABLE]    without one, it is built first
set -euo pipefail
checkout=$(realpath "$(dirname "$0")/..")
IOCLUSTER=$(realpath "${1:-$checkout/$("$checkout/scripts/publish.sh" linux-x64 | tail -n 1)}")
scratch=$(mktemp -d)
export IOCLUSTER SLURM_CONF=$scratch/slurm.conf XDG_CONFIG_HOME=$scratch/config
cd "$scratch"

started=()
finish() {
    scancel --user=root 2>/dev/null || true
    for _ in {1..30}; do [[ -n $(squeue --noheader 2>/dev/null) ]] || break; sleep 1; done
    kill "${started[@]}" 2>/dev/null || true
    wait
    rm -rf "$scratch"
}
trap finish EXIT

# Waits up to five minutes for a command to succeed.
await() {
    for _ in {1..300}; do
        if "$@" >/dev/null 2>&1; then return; fi
        sleep 1
    done
    echo "Waited in vain for: $*" >&2
    tail -n 20 ./*.log >&2
    exit 1
}
submit() { sbatch --parsable --cpus-per-task=1 "$@"; }
says() { await grep -F -- "$2" "iocluster-$1.log"; }
has_ended() { [[ -z $(squeue --noheader --jobs="$1") ]]; }
ends_as() {
    await has_ended "$1"
    scontrol show job "$1" | grep -oE 'JobState=\w+|\bExitCode=\S+' | xargs | tee state
    grep -q "JobState=$2" state
}

host=$(hostname --short)
cat >slurm.conf <<END
ClusterName=check
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/saved
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
MailProg=/bin/true
NodeName=$host NodeHostname=$host NodeAddr=127.0.0.1 CPUs=4 RealMemory=4096
PartitionName=all Nodes=ALL Default=YES
END
mkdir saved spool
mungekey --create --keyfile=munge.key
munged --foreground --force --key-file=munge.key --socket="$scratch/munge.socket" --pid-file=munge.pid \
    --seed-file=munge.seed 2>munge.log &
started+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
started+=($!)
slurmd -D >slurmd.log 2>&1 &
started+=($!)
await sh -c 'sinfo --noheader --format=%t | grep -x idle'
batch=$checkout/cluster-config/worker.sbatch

echo "== A job that starts before the first sweep waits for it, and ends when it is idle"
early=$(submit "$batch" --idle-exit 5s)
says "$early" "lends 1 thread and 384M"
sleep 15
timeout 300 "$IOCLUSTER" sweep --T 0.613 --gamma 0..10:0.1 --out first --threads 0 --listen 127.0.0.1:0
grep -q '^3,0.613,[^,]*,2.4,ok,12103.742[56]' first/results.csv
ends_as "$early" COMPLETED

echo "== Bad input fails the job"
ends_as "$(submit "$batch" --hours noon)" "FAILED ExitCode=2:0"

"$IOCLUSTER" sweep --T lin:0.7..2:10000 --gamma log:0.1..100:10000 --out endless --threads 0 --listen 127.0.0.1:0 \
    >endless.log 2>&1 &
started+=($!)
await grep listening endless.log

echo "== A job that is cancelled hands its tasks back"
cancelled=$(submit "$batch")
says "$cancelled" "working for the coordinator"
scancel "$cancelled"
ends_as "$cancelled" CANCELLED
says "$cancelled" "handed its tasks back"

echo "== So does one at its time limit, and it has not failed"
limited=$(submit --time=2 "$batch")
ends_as "$limited" "COMPLETED ExitCode=0:0"
says "$limited" "handed its tasks back"
echo "The batch file works under $(sinfo --version)."
