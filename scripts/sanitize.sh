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
QPCP_RANDOM_SONGS=20 run_unit_tests build-sanitize
