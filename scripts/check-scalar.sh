#!/usr/bin/env bash
# Runs all tests of the default method and of the simulation with no vector instructions, as on an old or unusual
# processor. It takes some minutes. CI leaves out the slow ones among them.
#
#   scripts/check-scalar.sh
set -euo pipefail
cd "$(dirname "$0")/.."

# Without fused multiply-adds the tests of equal bits do not apply, and statistics say nothing about registers.
dotnet test tests/IoCluster.Physics.Tests --environment DOTNET_EnableHWIntrinsic=0 \
    --filter '(FullyQualifiedName~Collocation|FullyQualifiedName~Simulation)&Kind!=Statistics&Needs!=FMA'
