#!/usr/bin/env bash
# Installs what is missing, builds, and runs Python with the build's package and the peers.
set -euo pipefail
caller=$PWD
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

install_packages time
configure_everything build
for target in qpcp_cli qpcp_bench qpcp_python; do
  build build "$target"
done
export PYTHONPATH=$PWD/build/python
cd "$caller" # Paths among the arguments are relative to it.
exec "$venv/bin/python" "$@"
