#!/usr/bin/env bash
# Checks the format and style of all C++, shell and Python in the project.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

sources() {
  git ls-files -z --cached --others --exclude-standard "$@"
}

install_packages clang-format clang-tidy flake8 git mypy python3-numpy shellcheck
sources '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
sources '*.sh' .ci/run | xargs -0 shellcheck --external-sources
sources '*.py' | xargs -0 flake8 --max-line-length 100
sources '*.py' '*.pyi' ':!tests' | xargs -0 mypy --strict --ignore-missing-imports

configure_everything build-lint -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DCMAKE_BUILD_TYPE=Debug
build build-lint qpcp_commit
# Skipping the libraries' templates that we never use saves two fifths of the time.
lazily=-extra-arg=-fdelayed-template-parsing
run-clang-tidy -quiet -p build-lint -j "$(nproc)" "$lazily" '^(?!.*/nanobind/)'
clang-tidy -quiet "$lazily" tests/consumer/*.cpp -- -std=c++20 -Iinclude
