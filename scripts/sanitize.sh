#!/usr/bin/env bash
# Runs the unit tests under AddressSanitizer and UndefinedBehaviorSanitizer.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

install_packages libgmock-dev libgtest-dev
configure build-sanitize -DQPCP_BUILD_TESTS=ON -DQPCP_SANITIZE=ON -DQPCP_WERROR=ON \
  -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-g1
build build-sanitize qpcp_tests
# Each random song is slow here. scripts/test.sh scores more of them.
export QPCP_RANDOM_SONGS=20
# A sanitized process is slow to start and end, so each core has one, and not each test.
cores=$(nproc)
seq 0 $((cores - 1)) | xargs -P "$cores" -I {} \
  env GTEST_TOTAL_SHARDS="$cores" GTEST_SHARD_INDEX={} \
  build-sanitize/tests/qpcp_tests --gtest_brief=1
