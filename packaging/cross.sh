#!/usr/bin/env bash
# `make cross [ARGS="PART..."]`: the tests on other platforms. toolchain.sh finds Rust for each.
#
#   part      checks                                          with Debian's
#   x86       the C tests without AVX2, and without AVX-512   qemu-user
#   aarch64   the Rust tests, with NEON                       qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
#   powerpc   the Rust tests, 32-bit and big-endian           qemu-user gcc-powerpc-linux-gnu libc6-dev-powerpc-cross
#   bare      the Rust crate builds without an OS
#   linux     the archives for x86-64 and aarch64             the packages of aarch64
#   windows   the archive                                     gcc-mingw-w64-x86-64 wine wine64 zip clang lld
#   macos     the archives, linked but not run                python3-venv
#   cortex    the archives for the M4 and M0, and the example gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm
#   riscv     the archive, and the example                    gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf qemu-system-misc
#   cmake     CMakeLists.txt under cross toolchains           ninja-build, and the packages of aarch64 and windows
#
# The archives' checks also need cmake, pkg-config and llvm.
set -euo pipefail
target_dir=$(realpath -m "${CARGO_TARGET_DIR:-target}")
work=$target_dir/cross
mkdir -p "$work"
export FETCH=${FETCH:-1}

# for_target TARGET COMMAND...
for_target() { bash packaging/toolchain.sh "$@"; }

# test_on ARCH QEMU
test_on() {
    local target=$1-unknown-linux-gnu variable
    variable=CARGO_TARGET_$(echo "$target" | tr a-z- A-Z_)
    for_target "$target" env -u CC "${variable}_LINKER=$1-linux-gnu-gcc" "${variable}_RUNNER=$2 -L /usr/$1-linux-gnu" \
        cargo test --locked --lib --test codecs --no-default-features --target "$target" --target-dir "$work"
}

x86() {
    make lib
    for test in c-tests/*.c; do
        ${CC:-cc} -std=c99 -Wall -Wextra -Werror -O1 -pthread -Iinclude "$test" "$target_dir/dist/librlekit.a" -o "$work/c-test"
        for cpu in Nehalem Haswell; do
            echo "$test on $cpu"
            qemu-x86_64 -cpu $cpu,check=off "$work/c-test"
        done
    done
}

bare() {
    for target in wasm32-unknown-unknown thumbv7em-none-eabihf x86_64-unknown-none; do
        CC=cc for_target $target cargo build --locked --lib --no-default-features --target $target --target-dir "$work"
    done
}

archives() { for target; do make dist-check TARGET="$target"; done; }

# cmake_for TARGET SYSTEM: builds and installs a project that has rlekit as a part of it.
cmake_for() {
    for_target "$1" cmake --fresh -G Ninja -S packaging/consumer -B "$work/cmake-$2" -DCMAKE_SYSTEM_NAME="$2" \
        -DSOURCE="$PWD/examples/readme.c" -DGIT_URL=unused -DFETCHCONTENT_SOURCE_DIR_RLEKIT="$PWD"
    for_target "$1" cmake --build "$work/cmake-$2"
    cmake --install "$work/cmake-$2" --prefix "$work/cmake-$2/installed"
}

cmake_builds() {
    cmake_for aarch64-unknown-linux-gnu Linux
    cmake_for x86_64-pc-windows-gnu Windows
    for program in with_shared with_static; do
        qemu-aarch64 -L /usr/aarch64-linux-gnu "$work/cmake-Linux/installed/bin/$program"
        WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml= wine "$work/cmake-Windows/installed/bin/$program.exe"
    done
}

[ $# -gt 0 ] || set -- x86 aarch64 powerpc bare linux windows macos cortex riscv cmake
for part; do
    case $part in
    x86) x86 ;;
    aarch64) test_on aarch64 qemu-aarch64 ;;
    powerpc) test_on powerpc qemu-ppc ;;
    bare) bare ;;
    linux) archives {x86_64,aarch64}-unknown-linux-gnu ;;
    windows) archives x86_64-pc-windows-gnu ;;
    macos) archives {aarch64,x86_64}-apple-darwin ;;
    cortex) archives thumbv7em-none-eabihf thumbv6m-none-eabi ;;
    riscv) archives riscv32imc-unknown-none-elf ;;
    cmake) cmake_builds ;;
    *) echo "cross: unknown part $part" >&2 && exit 2 ;;
    esac
done
echo "cross: all passed"
