#!/usr/bin/env bash
# Tests the workflow with the latest Snakemake 7, 8 and 9, each in a virtual environment under
# build/. Arguments go to pytest. scripts/release.sh tests it with Debian's Snakemake alone.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

install_python_packages
configure build
build build qpcp_cli
programs=()
for major in 7 8 9; do
  folder=$PWD/build/snakemake-$major
  companion=snakemake-executor-plugin-slurm
  ((major > 7)) || companion='pulp<2.8' # Later versions lack a function that Snakemake 7 calls.
  /usr/bin/python3 -m venv "$folder"
  "$folder/bin/pip" install --quiet --upgrade "snakemake==$major.*" "$companion" >&2
  programs+=("$folder/bin/snakemake")
done
QPCP_TEST_SNAKEMAKE=$(IFS=:; echo "${programs[*]}") \
  "$venv/bin/python" -m pytest -m release tests/test_workflow.py "$@"
