# shellcheck shell=bash
# What the other scripts share. Sourcing it moves to the top of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

build_packages=(
  g++ cmake ninja-build pkg-config
  libarmadillo-dev libboost-math-dev libcli11-dev libcsv-dev libexif-dev libfftw3-dev libfmt-dev
  libhdf5-dev liblapacke-dev libmatio-dev libmpg123-dev libogg-dev libopenblas-dev libpng-dev
  libsndfile1-dev libsoxr-dev libssl-dev libtbb-dev libturbojpeg0-dev libutf8proc-dev
  nlohmann-json3-dev zlib1g-dev
)

# Installs those of the build's packages, and of the given ones, that are missing.
# Scripts that run side by side take turns, by a lock on this file.
install_packages() (
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here; assuming you have the equivalents of: ${build_packages[*]} $*" >&2
    return
  fi
  exec 9<scripts/common.sh
  flock 9
  local package missing=() as_root=()
  for package in "${build_packages[@]}" "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2 9<&-
)

# Makes the virtual environment $venv hold scripts/requirements.txt, unless it already does.
venv=${QPCP_VENV:-$PWD/build-venv}
install_python_packages() (
  install_packages ffmpeg python3-venv # musdb cannot be imported without ffmpeg.
  exec 9<scripts/requirements.txt
  flock 9
  cmp --silent scripts/requirements.txt "$venv/requirements.txt" && return
  echo "Installing scripts/requirements.txt into $venv" >&2
  /usr/bin/python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --use-pep517 --requirement scripts/requirements.txt >&2
  cp scripts/requirements.txt "$venv"
)

# configure FOLDER [CMAKE OPTION]...
configure() {
  local folder=$1 generator=()
  shift
  [[ -e $folder/CMakeCache.txt ]] || generator=(-G Ninja)
  cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@" >&2
}

# Likewise, with the tests, the benchmarks and the Python package, which is built for $venv.
configure_everything() {
  install_packages libbenchmark-dev libgmock-dev libgtest-dev python3-dev
  install_python_packages
  configure "$@" -DQPCP_BUILD_TESTS=ON -DQPCP_BUILD_BENCHMARKS=ON -DQPCP_BUILD_PYTHON=ON \
    -DPython_EXECUTABLE="$venv/bin/python"
}

# build FOLDER [TARGET]
build() {
  cmake --build "$1" --parallel "$(nproc)" --target "${2:-all}" >&2
}

# run_unit_tests FOLDER [CTEST OPTION]...
run_unit_tests() {
  ctest --test-dir "$@" --parallel "$(nproc)" --output-on-failure --no-tests=error --progress
}

# configure_sanitized FOLDER [CMAKE OPTION]...
configure_sanitized() {
  install_packages clang libclang-rt-dev libgmock-dev libgtest-dev
  configure "$@" -DQPCP_BUILD_TESTS=ON -DQPCP_SANITIZE=ON -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_CXX_FLAGS_RELEASE='-Og -g1' \
    -DQPCP_LIBFUZZER="$(clang -print-file-name="libclang_rt.fuzzer-$(uname -m).a")"
}

# fuzz FOLDER 'LIBFUZZER OPTIONS' [PARSER]...
# A parser's log, and any input that broke it, are left in FOLDER/fuzz/PARSER.
fuzz() (
  install_python_packages
  build "$1" qpcp_fuzz
  "$venv/bin/python" tests/fuzz/seeds.py "$1/seeds"
  cd "$1/seeds" || exit
  parsers=("${@:3}")
  ((${#parsers[@]})) || parsers=(*)
  # shellcheck disable=SC2016 # The inner shell expands these.
  printf '%s\n' "${parsers[@]}" | xargs -P "$(nproc)" -n 1 bash -c '
    mkdir -p "../fuzz/$1/corpus" && cd "../fuzz/$1" || exit
    if QPCP_FUZZ_PARSER=$1 ../../tests/qpcp_fuzz $0 -rss_limit_mb=1500 -malloc_limit_mb=500 \
      -timeout=60 corpus "../../seeds/$1" 2>log; then
      echo "$1: $(tail -n 1 log)"
    else
      printf "%s\n" "$(tail -n 60 log)" "$1 failed; see $PWD"
      exit 1
    fi' "$2"
)
