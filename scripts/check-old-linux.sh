#!/usr/bin/env bash
# Runs the single executable on the oldest Linux that is supported: glibc 2.28 and OpenSSL 1.1, as on RHEL 8, in a
# sandbox that has no other libraries, no fonts and a read-only home. Needs micromamba, on x64.
#
#   scripts/check-old-linux.sh [EXECUTABLE]    without one, it is built first
set -euo pipefail
checkout=$(realpath "$(dirname "$0")/..")
executable=$(realpath "${1:-$checkout/$("$checkout/scripts/publish.sh" linux-x64 | tail -n 1)}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

micromamba create -y -q -p "$scratch/old" -c conda-forge sysroot_linux-64=2.28 libstdcxx openssl=1.1.1 bubblewrap
mkdir work home lib ssl
cp -L old/lib/{libstdc++.so.6,libgcc_s.so.1} lib/
cp -L old/lib/{libssl,libcrypto}.so.1.1 ssl/
glibc=$scratch/old/x86_64-conda-linux-gnu/sysroot/lib64

# The sandbox shares this machine's network, of which only loopback is used.
inside() {
    timeout 600 old/bin/bwrap --die-with-parent --clearenv --setenv HOME /home --setenv LD_LIBRARY_PATH "$libraries" \
        --ro-bind "$glibc" /lib64 --ro-bind lib /lib --ro-bind ssl /ssl --ro-bind home /home --bind work /work \
        --ro-bind "$executable" /iocluster --proc /proc --dev /dev --tmpfs /tmp --chdir /work "$@"
}

libraries=/lib64:/lib:/ssl
inside /lib64/libc.so.6 | grep -F 'version 2.28'

echo "== A sweep, with its picture and its export"
grid=(--T "0.613,0.62,0.65" --gamma 0..10:0.1)
inside /iocluster sweep "${grid[@]}" --out alone
grep -q '^3,0.613,[^,]*,2.4,ok,12103.742[56]' work/alone/results.csv
test -s work/alone/speedup.png
inside /iocluster export alone --output alone.parquet

echo "== The same sweep on a worker"
inside /iocluster worker join.json --wait --idle-exit 10s &
inside /iocluster sweep "${grid[@]}" --out helped --threads 0 --listen 127.0.0.1:0 --join-file join.json
wait $!
cmp work/alone/results.csv work/helped/results.csv

echo "== What is missing is named"
fails() {
    local wanted=$1 words=$2 status=0
    shift 2
    inside /iocluster "$@" 2>said || status=$?
    grep -F -- "$words" said
    ((status == wanted))
}
fails 2 --join-file sweep --T 0.7 --out homeless --listen 127.0.0.1:0
libraries=/lib64:/lib
fails 1 libssl sweep --T 0.7 --out plain
fails 1 libssl worker join.json
echo "A sweep and a worker run on glibc 2.28."
