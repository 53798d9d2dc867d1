#!/usr/bin/env bash
# Installs what is missing, builds build/qpcp, and runs the demo. Arguments go to `qpcp run`.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

# shellcheck disable=SC2119 # The build's own packages are enough.
install_packages
configure build
build build qpcp_cli
build/qpcp run configs/demo.json "$@"
