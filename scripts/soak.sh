#!/usr/bin/env bash
# Runs sweep after sweep while their coordinators and workers are killed, frozen and cut off at random, and compares each
# table with that of a calm sweep, byte for byte. It runs with an SQLite journal and with PostgreSQL, side by side.
#
#   sudo scripts/soak.sh [SECONDS [SEED ['SWEEP OPTIONS']]]
#
# The seed fixes which faults come when. It needs Linux, root (for network namespaces), iproute2, nftables and PostgreSQL.
# For a soak that leaves the processor free, give the sweep as '--model sleepy --seconds 0.02 --T 1 --gamma 1..20000:1'.
set -euo pipefail
cd "$(dirname "$0")/.."

export SOAK_SECONDS=${1:-600} SOAK_SEED=${2:-$RANDOM}
export SOAK_SWEEP=${3:---epsilon log:1e-4..1:500 --gamma 0,log:0.1..100:1999}
if [[ ! $SOAK_SECONDS$SOAK_SEED =~ ^[0-9]+$ ]]; then
    echo "usage: soak.sh [SECONDS [SEED ['SWEEP OPTIONS']]]" >&2
    exit 2
fi

echo "soaking for $SOAK_SECONDS s with seed $SOAK_SEED"
exec dotnet run --project tests/IoCluster.Cli.Tests -- -class '*SoakTests' -failSkips -showLiveOutput
