#!/usr/bin/env bash
# Builds the Python package as a wheel that holds the executable, and so needs no .NET, in artifacts/wheels/.
# It needs a Python with pip, setuptools and wheel, which PYTHON may name.
#
#   scripts/build-wheel.sh                     for this machine
#   scripts/build-wheel.sh linux-arm64 win-x64 for the platforms that are named
set -euo pipefail
cd "$(dirname "$0")/.."
python=${PYTHON:-python3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The oldest systems are those that .NET 10 runs on.
tag_of() {
    case $1 in
    linux-x64) echo manylinux_2_28_x86_64 ;;
    linux-arm64) echo manylinux_2_28_aarch64 ;;
    win-x64) echo win_amd64 ;;
    osx-x64) echo macosx_14_0_x86_64 ;;
    osx-arm64) echo macosx_14_0_arm64 ;;
    *)
        echo "usage: build-wheel.sh [PLATFORM...], of linux-x64 linux-arm64 win-x64 osx-x64 osx-arm64" >&2
        exit 2
        ;;
    esac
}

(($# > 0)) || set -- "$(dotnet msbuild src/IoCluster.Cli -getProperty:NETCoreSdkPortableRuntimeIdentifier)"
for platform; do
    tag_of "$platform" >/dev/null
done
if ! "$python" -c 'import pip, setuptools, wheel' 2>/dev/null; then
    echo "error: $python lacks pip, setuptools or wheel. Install them, or name another Python in PYTHON" >&2
    exit 1
fi

mkdir -p artifacts/wheels
for platform; do
    executable=$(scripts/publish.sh "$platform" | tail -n 1)
    stage=$scratch/$platform
    mkdir -p "$stage/iocluster/bin"
    cp src/python/pyproject.toml "$stage"
    cp src/python/iocluster/{*.py,py.typed} "$stage/iocluster"
    cp "$executable" "$(dirname "$executable")/DejaVu-LICENSE.txt" "$stage/iocluster/bin"

    # Only this wheel brings the command. Without the executable, the command would find itself on the PATH.
    printf '\n[project.scripts]\niocluster = "iocluster.__main__:main"\n' >>"$stage/pyproject.toml"

    "$python" -m pip wheel --quiet --no-deps --no-index --no-build-isolation --wheel-dir "$stage/dist" "$stage"
    wheel=$("$python" -m wheel tags --remove --platform-tag "$(tag_of "$platform")" "$stage"/dist/*.whl)
    mv "$stage/dist/$wheel" artifacts/wheels/
    echo "artifacts/wheels/$wheel"
done
