#!/usr/bin/env bash
# Times qpcp beside its peers, and writes results/timings.md.
# Keep the machine otherwise idle. --help lists the options; see docs/performance.md.
scripts=$(dirname "$0")
exec "$scripts/python.sh" "$scripts/benchmark.py" "$@"
