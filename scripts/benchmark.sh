#!/usr/bin/env bash
# Reruns the benchmarks of docs/performance.md against the packed tool. All of them take about an hour on a quiet machine.
#
#   scripts/benchmark.sh                all
#   scripts/benchmark.sh sweep start    only those that are named
#
# Peers take part where they are named: PYTHON with numpy, threadpoolctl and dask.distributed, and JULIA with
# ModeCouplingTheory.jl and StaticArrays. RIVAL names another build of the tool, which rival, feed, table, samples and checkpoints
# then measure too. The dashboard's benchmarks need chromium on the PATH.
set -euo pipefail
cd "$(dirname "$0")/.."
(($# > 0)) || set -- collocation mixtures rival sweep sweep-million overhead start status dry-run scale table feed crowd wire samples checkpoints \
    remote idle kill workers queue force tempering models quench quench-long quench-errors dashboard-draw dashboard-cost ${JULIA:+peer} \
    ${PYTHON:+python}

if [[ -z ${IOCLUSTER:-} ]]; then
    tool=$PWD/artifacts/benchmark-tool
    rm -rf "$tool"
    dotnet pack src/IoCluster.Cli --output "$tool/packages" --nologo --verbosity quiet
    NUGET_PACKAGES=$tool/cache dotnet tool install iocluster --source "$tool/packages" --tool-path "$tool" >/dev/null
    export IOCLUSTER=$tool/iocluster
fi
dotnet build benchmarks/IoCluster.Benchmarks --nologo --verbosity quiet

for name; do
    echo "== $name"
    case $name in
    overhead | force) arguments=(${PYTHON:+"$PYTHON"}) ;;
    peer) arguments=("$JULIA" artifacts/peer.csv) ;;
    sweep-million) name=sweep arguments=(million) ;;
    quench-long) name=quench arguments=(long) ;;
    *) arguments=() ;;
    esac
    dotnet run --project benchmarks/IoCluster.Benchmarks --no-build -- "$name" ${arguments[@]+"${arguments[@]}"}
done
