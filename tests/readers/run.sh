#!/bin/sh
# Opens each --format with the reader that it is meant for. Each gets an environment of its own,
# since pip does not finish resolving them together.
set -eu
cd "$(dirname "$0")/../.."
work=target/readers
cargo run --release -- inspiral --nu 1e-2 --lmax 4 --dt-out 0.25 --format sxs,multipole,core \
    --out $work/out --force >/dev/null

check() {
    format=$1
    shift
    [ -x "$work/$format/bin/python" ] || python3 -m venv "$work/$format"
    "$work/$format/bin/python" -m pip install -q "$@"
    "$work/$format/bin/python" tests/readers/check.py "$format" $work/out
}
check sxs sxs scri .
check multipole kuibit
# That package does not declare what it imports.
check core core-watpy numpy scipy matplotlib h5py
