#!/usr/bin/env bash
# `make install-check`: every way to get rlekit, from outside the checkout.
set -euo pipefail
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

# The files as they stand, committed or not, become the repository that users would clone.
git init -q -b main "$tmp/origin"
snapshot=(git --git-dir="$tmp/origin/.git" --work-tree=. -c user.name=check -c user.email= -c commit.gpgsign=false)
"${snapshot[@]}" add -A
"${snapshot[@]}" commit -q -m snapshot
url=file://$tmp/origin commit=$("${snapshot[@]}" rev-parse HEAD)

cd "$tmp"
unset MAKEFLAGS
# One folder for all the builds, so that the dependencies are compiled once.
export CARGO_TARGET_DIR=$tmp/target
cc="${CC:-cc} -Wall -Wextra -Werror"

step() { echo "install-check: $*"; }
quietly() { "$@" >"$tmp/log" 2>&1 || { cat "$tmp/log"; return 1; }; }
round_trips() { [ "$(echo hello | "$1" compress | "$1" decompress)" = hello ]; }
is_small() { [ "$(size "$1" | awk 'END { print $4 }')" -lt 200000 ]; }
needs_shared() { readelf -d "$1" | grep -c 'NEEDED.*librlekit.so.1]' || true; }

# Builds the consumer project with these CMake arguments, and runs both of its programs.
consume() {
    rm -rf build
    quietly cmake -S clone/packaging/consumer -B build -DSOURCE="$tmp/clone/examples/readme.c" "$@"
    quietly cmake --build build
    quietly build/with_shared
    quietly build/with_static
    [ "$(needs_shared build/with_shared)$(needs_shared build/with_static)" = 10 ]
    is_small build/with_static
}

step "a clone installs, and pkg-config finds it"
git clone -q "$url" clone
quietly make -C clone install PREFIX="$tmp/prefix"
read -ra flags < <(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs rlekit)
$cc clone/examples/readme.c "${flags[@]}" -o readme
[ "$(needs_shared readme)" = 1 ]
LD_LIBRARY_PATH=prefix/lib quietly ./readme
round_trips prefix/bin/rlekit
diff -r clone/include prefix/include
[ -s prefix/share/man/man1/rlekit-convert.1 ]
[ -s prefix/share/bash-completion/completions/rlekit ]
read -ra flags < <(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --static --cflags --libs rlekit)
$cc clone/examples/readme.c -Wl,-Bstatic "${flags[@]}" -Wl,-Bdynamic -o readme
quietly ./readme
is_small readme

step "the codec for libtiff, and the twins"
read -ra flags < <(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs rlekit-tiff)
$cc clone/packaging/consumer/tiff/registers.c "${flags[@]}" -o registers
LD_LIBRARY_PATH=prefix/lib ./registers
quietly cmake -S clone/packaging/consumer/tiff -B build -DCMAKE_PREFIX_PATH="$tmp/prefix"
quietly cmake --build build
build/registers
read -ra flags < <(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs rlekit-twins)
$cc clone/tests/interop/twins.c "${flags[@]}" -o twins
[ "$(needs_shared twins)" = 1 ]

step "CMake finds it after a move"
mv prefix "moved prefix"
consume -DCMAKE_PREFIX_PATH="$tmp/moved prefix"

step "DESTDIR, LIBDIR and uninstall, without cargo"
staged=(DESTDIR="$tmp/stage" PREFIX=/opt/rlekit LIBDIR=/opt/rlekit/lib/deep CARGO=false)
quietly make -C clone install "${staged[@]}"
[ "$(PKG_CONFIG_PATH=stage/opt/rlekit/lib/deep/pkgconfig pkg-config --variable=libdir rlekit)" = /opt/rlekit/lib/deep ]
consume -Drlekit_DIR="$tmp/stage/opt/rlekit/lib/deep/cmake/rlekit"
quietly make -C clone uninstall "${staged[@]}"
[ -z "$(find stage ! -type d)" ]

step "the archive of cargo package installs"
(cd clone && quietly cargo package --no-verify)
mkdir archive && tar xzf target/package/rlekit-*.crate -C archive --strip-components 1
rm -r target/dist
quietly make -C archive install PREFIX="$tmp/from-archive"
consume -DCMAKE_PREFIX_PATH="$tmp/from-archive"
round_trips from-archive/bin/rlekit

step "CMake's FetchContent, whose installed programs run after a move"
consume -DGIT_URL="$url" -DGIT_TAG="$commit" -DCMAKE_BUILD_TYPE=Debug -DCMAKE_DEBUG_POSTFIX=d
quietly cmake --install build --prefix fetched
mv fetched "moved fetched" && rm -r build
quietly "moved fetched/bin/with_shared"
exports() { nm -gPD --defined-only "$1/lib/librlekit.so" | cut -d' ' -f1; }
diff <(exports "moved fetched") <(exports from-archive)
diff <(nm -gP --defined-only "moved fetched/lib/librlekit.a" | sed '1d; s/ .*//') <(exports from-archive)
consume -DCMAKE_PREFIX_PATH="$tmp/moved fetched"

step "cargo install --git"
quietly cargo install --locked --git "$url" --rev "$commit" --root cargo-root rlekit
round_trips cargo-root/bin/rlekit

step "a no_std crate, linked beside our static library"
mkdir -p bare/src
cat >bare/Cargo.toml <<END
[package]
name = "bare"
edition = "2024"
[lib]
crate-type = ["staticlib"]
[dependencies]
rlekit = { git = "$url", rev = "$commit", default-features = false }
[profile.release]
panic = "abort"
lto = true
END
cat >bare/src/lib.rs <<'END'
#![no_std]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
#[unsafe(no_mangle)]
extern "C" fn bare_size() -> usize {
    rlekit::mespotine::encode(&[7; 100], &mut [0; 64]).unwrap_or(0)
}
END
cat >bare/main.c <<'END'
#include <rlekit.h>
size_t bare_size(void);
int main(void) { return bare_size() != rlekit_mespotine_bound(2); }
END
(cd bare && quietly cargo build --release)
$cc -Ifrom-archive/include bare/main.c target/release/libbare.a from-archive/lib/librlekit.a -o bare/main
bare/main
step "all passed"
