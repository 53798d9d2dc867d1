#!/usr/bin/env bash
# The slow checks that a release needs beyond .ci/run: packaging, the workflow and the sanitizers.
# Commit first, since the packages are built from the last commit.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

install_packages dpkg-dev file snakemake texlive-fonts-recommended texlive-publishers
scripts/test.sh -m release
scripts/sanitize.sh
echo "All release checks passed in $SECONDS s."
