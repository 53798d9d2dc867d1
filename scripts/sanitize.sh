#!/usr/bin/env bash
# Runs the unit tests, and a short pass of the fuzzer, under AddressSanitizer and
# UndefinedBehaviorSanitizer.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

configure_sanitized build-sanitize -DQPCP_WERROR=ON -DCMAKE_CXX_FLAGS=-Wno-maybe-uninitialized
build build-sanitize qpcp_tests
# Each random song is slow here. scripts/test.sh scores more of them.
export QPCP_RANDOM_SONGS=20
# A sanitized process is slow to start and end, so each core has one, and not each test.
cores=$(nproc)
seq 0 $((cores - 1)) | xargs -P "$cores" -I {} \
  env GTEST_TOTAL_SHARDS="$cores" GTEST_SHARD_INDEX={} \
  build-sanitize/tests/qpcp_tests --gtest_brief=1

# This build does not report coverage, so the fuzzer changes its seeds blindly.
rm -rf build-sanitize/fuzz
fuzz build-sanitize '-seed=1 -keep_seed=1 -runs=500'
