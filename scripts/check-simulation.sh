#!/usr/bin/env bash
# The long statistical checks of the simulation, which docs/simulation.md describes. It exits with 1 if one fails.
#
#   scripts/check-simulation.sh                   all, in about half an hour on one core
#   scripts/check-simulation.sh table coverage    only those that are named
set -euo pipefail
cd "$(dirname "$0")/.."
dotnet build benchmarks/IoCluster.Benchmarks --nologo --verbosity quiet
exec dotnet run --project benchmarks/IoCluster.Benchmarks --no-build -- simulation "$@"
