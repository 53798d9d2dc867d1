#!/usr/bin/env bash
# Builds the sdist, and from it a wheel that carries its shared libraries, in dist/ or the given folder.
set -euo pipefail
out=$(realpath -m "${1:-$(dirname "$0")/../dist}")
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

install_packages python3-dev
install_python_packages
PATH=$venv/bin:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work" COMMIT' EXIT

# An sdist has no history, so this file tells its builds which commit to record in runs.
git describe --always --dirty --abbrev=40 --exclude='*' >COMMIT || true
# Linked statically, these bring only the parts that are used. The shared HDF5 would bring curl,
# Kerberos and LDAP, and the shared LAPACKE a second LAPACK. The variables are FindPkgConfig's.
static() {
  echo "-Ccmake.define.pkgcfg_lib_qpcp_$1=$(g++ -print-file-name="lib$2.a")"
}
python -m build --no-isolation --outdir "$work" -Cwheel.py-api=cp310 \
  "$(static hdf5_hdf5 hdf5_serial)" "$(static matio_hdf5 hdf5_serial)" \
  "$(static matio_matio matio)" "$(static lapacke_lapacke lapacke)" \
  -Ccmake.define.CMAKE_CXX_STANDARD_LIBRARIES='-lsz -lz -lopenblas' >&2
auditwheel repair --wheel-dir "$work/repaired" "$work"/*.whl >&2
wheel unpack --dest "$work/unpacked" "$work"/repaired/*.whl >&2
python scripts/wheel_metadata.py "$work"/unpacked/*/*.dist-info
mkdir -p "$out"
wheel pack --dest-dir "$out" "$work"/unpacked/* >&2
mv "$work"/*.tar.gz "$out"
ls "$out"/qpcp-*
