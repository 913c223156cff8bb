#!/usr/bin/env bash
# `make cross [ARGS="PART..."]`: the tests on other CPUs, under qemu. The parts are
#
#   x86       the C tests on CPUs without AVX2, and with AVX2 but without AVX-512
#   aarch64   the Rust tests, with NEON
#   powerpc   the Rust tests, 32-bit and big-endian
#   bare      builds for wasm32 and thumbv7em
#
# It needs Debian's qemu-user, gcc-aarch64-linux-gnu, gcc-powerpc-linux-gnu and their libc6-dev-*-cross.
# For a target that rustup has not installed, it unpacks Debian's rustc-web below the target folder
# and builds the standard library from source.
set -euo pipefail
target_dir=$(realpath -m "${CARGO_TARGET_DIR:-target}")
work=$target_dir/cross
mkdir -p "$work"

unpack_debians_rust() {
    [ -d "$work/rust" ] && return
    rm -rf "$work/debs" && mkdir "$work/debs"
    (
        cd "$work/debs"
        # apt lists what an installation would add; the compiler's own parts are wanted regardless.
        missing=$(apt-get install -s --no-install-recommends rustc-web cargo-web | awk '/^Inst/ { print $2 }')
        # shellcheck disable=SC2086
        apt-get download rustc-web cargo-web rust-web-src $missing
        for deb in *.deb; do dpkg -x "$deb" root; done
    )
    mv "$work/debs/root" "$work/rust"
    rm -r "$work/debs"
}

# cargo_for TARGET STD_CRATES COMMAND ARGS...
cargo_for() {
    local target=$1 crates=$2 usr=$work/rust/usr
    shift 2
    if [ -d "$(rustc --print sysroot)/lib/rustlib/$target" ]; then
        CARGO_TARGET_DIR=$work cargo "$@" --target "$target" --no-default-features
        return
    fi
    unpack_debians_rust
    CARGO_TARGET_DIR=$work RUSTC_BOOTSTRAP=1 PATH=$usr/bin:$PATH LD_LIBRARY_PATH=$usr/lib/x86_64-linux-gnu:$usr/lib \
        "$usr/bin/cargo" "$@" --target "$target" --no-default-features -Zbuild-std="$crates"
}

# test_on ARCH QEMU
test_on() {
    local target=$1-unknown-linux-gnu variable
    variable=CARGO_TARGET_$(echo "$target" | tr a-z- A-Z_)
    export "${variable}_LINKER=$1-linux-gnu-gcc" "${variable}_RUNNER=$2 -L /usr/$1-linux-gnu"
    cargo_for "$target" std test --lib --test codecs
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

for part in ${*:-x86 aarch64 powerpc bare}; do
    case $part in
    x86) x86 ;;
    aarch64) test_on aarch64 qemu-aarch64 ;;
    powerpc) test_on powerpc qemu-ppc ;;
    bare) for target in wasm32-unknown-unknown thumbv7em-none-eabihf; do cargo_for $target core build --lib; done ;;
    *) echo "cross: unknown part $part" >&2 && exit 2 ;;
    esac
done
echo "cross: all passed"
