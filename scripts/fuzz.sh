#!/usr/bin/env bash
# Usage: fuzz.sh SECONDS [PARSER]...
# Fuzzes the named parsers, or all, for that long each, guided by coverage, under the sanitizers.
# Inputs that reach new code are kept in build-fuzz/fuzz/, and the next call goes on from them.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

seconds=${1:?"usage: $0 SECONDS [PARSER]..."}
configure_sanitized build-fuzz -DCMAKE_CXX_COMPILER=clang++ \
  -DCMAKE_CXX_FLAGS=-fsanitize=fuzzer-no-link
fuzz build-fuzz "-max_total_time=$seconds" "${@:2}"
