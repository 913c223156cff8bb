#!/usr/bin/env bash
# toolchain.sh TARGET COMMAND...: runs COMMAND with a Rust and a CC that build for TARGET.
#
# A Rust that has the target is used as it is, and so is a CC that is set. With FETCH=1, a missing
# compiler is downloaded into the target folder: Debian's rustc-web, for which the standard library is
# then built from source, or PyPI's zig for macOS. Later runs use that copy without being asked.
# Nothing is installed on the system.
set -euo pipefail
target=$1
shift
mkdir -p "${CARGO_TARGET_DIR:-target}/cross"
work=$(cd "${CARGO_TARGET_DIR:-target}/cross" && pwd)
host=$(rustc --print host-tuple)

fail() { echo "rlekit: $*" >&2 && exit 1; }
may_fetch() { [ "${FETCH:-0}" != 0 ]; }
has_target() { [ -d "$(rustc --print sysroot)/lib/rustlib/$target/lib" ]; }

unpack_debians_rust() (
    rm -rf "$work/debs" && mkdir "$work/debs" && cd "$work/debs"
    # apt lists what an installation would add; the compiler's own parts are wanted regardless.
    missing=$(apt-get install -s --no-install-recommends rustc-web cargo-web | awk '/^Inst/ { print $2 }')
    # shellcheck disable=SC2086
    apt-get download -qq rustc-web cargo-web rust-web-src $missing
    for deb in *.deb; do dpkg -x "$deb" root; done
    # Debian's Rust lacks the linker for WebAssembly and the stripper for macOS.
    mkdir -p "root/usr/lib/rustlib/$host/bin"
    ln -sf "$(rustc --print sysroot)/lib/rustlib/$host/bin/"rust-{lld,objcopy} "root/usr/lib/rustlib/$host/bin/"
    mv root "$work/rust" && rm -r "$work/debs"
)

# Leaves what `rustup target add` would, so that every later command is a user's own.
build_standard_library() (
    case $target in
    *-none* | wasm32-unknown-unknown) crates=core ;;
    *-linux-*) crates=std,panic_abort,test ;;
    *) crates=std,panic_abort ;;
    esac
    rm -rf "$work/std" && mkdir "$work/std" && cd "$work/std"
    printf '[package]\nname = "empty"\nedition = "2024"\n[lib]\npath = "lib.rs"\n[workspace]\n' >Cargo.toml
    echo '#![no_std]' >lib.rs
    RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes \
        cargo build --quiet --release --target "$target" --target-dir . -Zbuild-std=$crates
    mkdir -p installed/lib && mv "$target"/release/deps/*.{rlib,rmeta} installed/lib && rm installed/lib/libempty-*
    mv installed "$(rustc --print sysroot)/lib/rustlib/$target" && rm -r "$work/std"
)

rustc --print target-list | grep -Fx -- "$target" >/dev/null || fail "$target is not in rustc --print target-list"

if [ -z "${CC:-}" ]; then
    case $target,$host in
    "$host,$host" | wasm32-*) CC=cc ;;
    *-apple-darwin,*-apple-darwin) CC="cc -target ${target%-darwin}-macos" ;;
    *-apple-darwin,*)
        if [ ! -x "$work/zig/bin/cargo-zigbuild" ]; then
            may_fetch || fail "$target needs a C compiler: set CC, or pass FETCH=1 to download zig into $work"
            python3 -m venv "$work/zig" && "$work/zig/bin/pip" install --quiet ziglang==0.14.1 cargo-zigbuild==0.20.1
        fi
        export PATH=$work/zig/bin:$PATH AR="python3 -m ziglang ar" CARGO_BUILD=zigbuild
        CC="python3 -m ziglang cc -target ${target%%-*}-macos.11.0"
        ;;
    *-pc-windows-gnu,*) CC=${target%%-*}-w64-mingw32-gcc ;;
    thumb*-none-*) CC=arm-none-eabi-gcc ;;
    riscv32*-none-*) CC=riscv64-unknown-elf-gcc ;;
    *-unknown-linux-*) CC=${target/-unknown/}-gcc ;;
    *) fail "set CC to a C compiler for $target" ;;
    esac
fi
command -v "${CC%% *}" >/dev/null || fail "$target needs ${CC%% *}: install it, or set CC to another C compiler"
export CC

if ! has_target; then
    command -v apt-get >/dev/null || fail "this Rust lacks $target: run rustup target add $target"
    [ -d "$work/rust" ] || may_fetch || fail "this Rust lacks $target: run rustup target add $target," \
        "or pass FETCH=1 to download Debian's Rust into $work"
    echo "rlekit: this Rust lacks $target (see rustup target add), so Debian's rustc-web builds it" >&2
    [ -d "$work/rust" ] || unpack_debians_rust
    usr=$work/rust/usr
    LD_LIBRARY_PATH=$usr/lib/${host/-unknown/}:$usr/lib:$(rustc --print sysroot)/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    export LD_LIBRARY_PATH PATH=$usr/bin:$PATH CARGO=$usr/bin/cargo RUSTC=$usr/bin/rustc
    has_target || build_standard_library
fi
exec "$@"
