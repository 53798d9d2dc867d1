#!/usr/bin/env bash
# Installs what is missing, builds build/qpcp, and runs the demo. Arguments go to `qpcp run`.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

install_packages librsvg2-bin # For the plots as PDF.
configure build
build build qpcp_cli
build/qpcp run configs/demo.json "$@"
