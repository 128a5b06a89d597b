#!/usr/bin/env bash
# Installs the Python package as a user would, in new virtual environments outside the checkout.
# The wheel must pass the package's tests, the manual's examples among them, with no .NET in reach.
# From a git URL of the last commit, the package must say that it lacks the tool, and then find it on the PATH.
#
#   scripts/check-wheel.sh [WHEEL]    builds the wheel unless it is named
#
# Nothing is downloaded: pandas, pyarrow, SciPy, matplotlib, pytest and setuptools are those of the Python in PYTHON.
set -euo pipefail
wheel=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."
checkout=$PWD
wheel=${wheel:-$checkout/$(scripts/build-wheel.sh | tail -n 1)}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

install() {
    "${PYTHON:-python3}" -m venv --system-site-packages "$1"
    "$1/bin/pip" install --quiet --no-index --no-build-isolation "$2"
}

with_path() {
    env -i HOME="$scratch" DOTNET_ROOT=/nonexistent PYTHONDONTWRITEBYTECODE=1 MPLBACKEND=Agg PATH="$1" "${@:2}"
}

install from-wheel "$wheel"
with_path "$scratch/from-wheel/bin" iocluster --version
with_path "$scratch/from-wheel/bin" python -m pytest --quiet -p no:cacheprovider "$checkout/src/python/tests"

install from-git "git+file://$checkout@$(git -C "$checkout" rev-parse HEAD)#subdirectory=src/python"
call='import iocluster; print(iocluster.solve(T=0.613, gamma=2.4)["tau_alpha"])'
with_path "$scratch/from-git/bin" python -c "$call" 2>refusal.txt || true
grep -q 'dotnet tool install' refusal.txt
with_path "$scratch/from-git/bin:$scratch/from-wheel/bin" python -c "$call" | grep '^12103.742[56]'
echo "The installed package works."
