#!/usr/bin/env bash
# Builds iocluster as one executable that needs no .NET, in artifacts/standalone/<platform>/.
#
#   scripts/publish.sh                     all of the platforms below
#   scripts/publish.sh linux-x64           only those that are named
#   READY_TO_RUN=false scripts/publish.sh  builds in a fraction of the time, but the executable starts more slowly
set -euo pipefail
cd "$(dirname "$0")/.."

known=(linux-x64 linux-arm64 win-x64 osx-x64 osx-arm64)
(($# > 0)) || set -- "${known[@]}"

for platform; do
    if [[ ! $platform =~ ^(linux|linux-musl|win|osx)-(x64|arm64)$ ]]; then
        printf 'usage: publish.sh [PLATFORM...], with platforms such as %s\n' "${known[*]}" >&2
        exit 2
    fi
done

for platform; do
    # A build folder of its own keeps this from disturbing ordinary builds.
    dotnet publish src/IoCluster.Cli --configuration Release --runtime "$platform" --self-contained --nologo --verbosity quiet \
        --artifacts-path artifacts/standalone-build --output "artifacts/standalone/$platform" \
        -p:PublishSingleFile=true -p:IncludeNativeLibrariesForSelfExtract=true -p:PublishReadyToRunComposite=false \
        -p:PublishReadyToRun="${READY_TO_RUN:-true}" -p:DebugType=embedded -p:PublishDocumentationFiles=false
    ls "artifacts/standalone/$platform"/iocluster*
done
