#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to pytest.
# Tests on real recordings need QPCP_TEST_DATA; see docs/architecture.md.
set -euo pipefail
if [[ -n ${QPCP_TEST_DATA:-} ]]; then
  QPCP_TEST_DATA=$(realpath -e "$QPCP_TEST_DATA")
fi
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

install_packages ccache chromium chromium-driver git libbenchmark-tools librsvg2-bin poppler-utils \
  texlive-latex-base time
# The tests that build the Python package from other folders then find these objects in the cache.
export CCACHE_BASEDIR=$PWD
configure_everything build -DQPCP_WERROR=ON -DCMAKE_CXX_COMPILER_LAUNCHER=ccache
build build
run_unit_tests build
"$venv/bin/python" -m pytest "$@"
