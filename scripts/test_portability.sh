#!/usr/bin/env bash
# Usage, as root: test_portability.sh [PLATFORM]...
# Builds, and runs the unit tests and the demo, on the named platforms or on all. Each gets a Debian
# of its own in build-portability/, so this machine's packages stay as they are.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

declare -A suites=(
  [gcc11]=bookworm [debian13]=trixie [libc++]=trixie [aarch64]=trixie
)

# The functions down to `enter` run inside the platform, where the checkout is read-only.

prepare() {
  case $1 in
    gcc11) # Debian 11's fmt and JSON are a little older than Ubuntu 22.04's.
      echo "$(head -n 1 /etc/apt/sources.list | cut -d ' ' -f 1,2) bullseye main" \
        >/etc/apt/sources.list.d/bullseye.list
      install_packages g++-11
      apt-get update -qq
      apt-get install -qq -y --allow-downgrades {libfmt,nlohmann-json3}-dev/bullseye
      PATH=/opt/cmake/data/bin:$PATH
      export CXX=g++-11
      ;;
    libc++) # The nearest to macOS. Debian's fmt and GoogleTest are for libstdc++, so are not used.
      install_packages clang libc++-dev libc++abi-dev mount
      export CXX=clang++ CXXFLAGS='-stdlib=libc++ -DFMT_HEADER_ONLY'
      cmake -S /usr/src/googletest -B /gtest -G Ninja -DCMAKE_C_COMPILER=clang --log-level=WARNING
      build /gtest install
      options+=(-DQPCP_PLAIN_POSIX=ON -DGTest_ROOT=/usr/local)
      umount --lazy /proc
      ;;
    aarch64)
      install_packages g++-aarch64-linux-gnu qemu-user
      export CXX=aarch64-linux-gnu-g++ PKG_CONFIG=aarch64-linux-gnu-pkg-config
      emulator=qemu-aarch64
      selection=(--exclude-regex 'PcpMemory|PeakMemory') # They are slow, and would measure qemu.
      demo=(--shard 1/6) # One song; all six would take most of an hour.
      options+=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64
        "-DCMAKE_CROSSCOMPILING_EMULATOR=$emulator")
      ;;
  esac
}

check() {
  local options=(-DQPCP_BUILD_TESTS=ON -DQPCP_WERROR=ON) emulator=env selection=() demo=()
  build_packages+=(libgmock-dev libgtest-dev)
  if [[ $1 == aarch64 ]]; then
    dpkg --add-architecture arm64
    mapfile -t build_packages < <(printf '%s\n' "${build_packages[@]}" |
      sed -E '/cli11|json/! s/-(dev|config)$/&:arm64/')
  fi
  prepare "$1"
  install_packages
  configure /build "${options[@]}"
  ninja -C /build -j "$(nproc)" -k 0
  if [[ $1 == aarch64 ]]; then
    echo "NEON multiply-adds in the product kernel:"
    aarch64-linux-gnu-objdump -d /build/solver/CMakeFiles/*/internal/tile_kernel.cpp.o |
      grep -cE 'fmla\s+v[0-9]+\.(4s|2d)'
  fi
  run_unit_tests /build "${selection[@]}"
  "$emulator" /build/qpcp run configs/demo.json --out "$(mktemp -d)" "${demo[@]}"
}

enter() {
  local root=$PWD/build-portability/$1
  if [[ ! -d $root/src ]]; then
    rm -rf "$root"
    mkdir -p "$root"
    mmdebstrap --quiet --variant=apt --dpkgopt=force-unsafe-io "${suites[$1]}" "$root"
    if [[ $1 == gcc11 ]]; then
      install_python_packages
      "$venv/bin/pip" install --quiet --target "$root/opt" 'cmake==3.22.*'
    fi
    mkdir "$root/src"
  fi
  # The mounts end with this process.
  # shellcheck disable=SC2016 # The inner shell expands these.
  unshare --mount sh -ec 'mount --bind -o ro . "$0/src"
    for folder in dev proc; do mount --rbind "/$folder" "$0/$folder"; done
    exec chroot "$0" /src/scripts/test_portability.sh --inside "$1"' "$root" "$1"
}

if [[ ${1:-} == --inside ]]; then
  check "$2"
  exit
fi
(($#)) || set -- "${!suites[@]}"
for platform; do
  : "${suites[$platform]:?"the platforms are ${!suites[*]}"}"
done
install_packages mmdebstrap
for platform; do
  enter "$platform"
  echo "Passed on $platform."
done
