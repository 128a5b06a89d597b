#!/usr/bin/env bash
# Installs the tool as a user would, and runs the README's sweep with it outside the checkout.
#
#   scripts/check-install.sh package      from a package built in this checkout
#   scripts/check-install.sh clone        from a package built in a fresh clone of the last commit
#   scripts/check-install.sh standalone   as the self-contained executable, with no .NET and no home folder
set -euo pipefail
cd "$(dirname "$0")/.."
commit=$(git rev-parse HEAD)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

install() {
    dotnet pack src/IoCluster.Cli --output "$scratch/packages" --nologo --verbosity quiet
    # A package cache of its own, so that an earlier build of the same version cannot stand in for this one.
    (cd "$scratch" && NUGET_PACKAGES=$scratch/cache dotnet tool install iocluster --source packages --tool-path bin >/dev/null)
    tool=("$scratch/bin/iocluster")
}

case ${1:-} in
package) install ;;
clone)
    git clone --quiet "file://$PWD" "$scratch/clone"
    cd "$scratch/clone"
    install
    ;;
standalone)
    platform=$(dotnet msbuild src/IoCluster.Cli -getProperty:NETCoreSdkPortableRuntimeIdentifier)
    cp "$(scripts/publish.sh "$platform" | tail -n 1)" "$scratch/iocluster"
    tool=(env -i HOME=/nonexistent DOTNET_ROOT=/nonexistent "$scratch/iocluster")
    ;;
*)
    echo "usage: check-install.sh package|clone|standalone" >&2
    exit 2
    ;;
esac

cd "$scratch"
"${tool[@]}" --version | grep -F "$commit"
"${tool[@]}" sweep --T 0.613,0.62,0.65 --gamma 0..10:0.1 --out runs/first
grep -q '^3,0.613,[^,]*,2.4,ok,12103.742[56]' runs/first/results.csv
test -s runs/first/speedup.png
"${tool[@]}" export runs/first --output first.parquet
echo "The installed tool works."
