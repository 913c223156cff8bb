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
# Each of these flags leaves a mark that has_ldflags looks for.
export LDFLAGS="-Wl,--build-id=0x0123456789abcdef -Wl,-z,origin"

step() { echo "install-check: $* (at $SECONDS s)"; }
quietly() { "$@" >"$tmp/log" 2>&1 || { cat "$tmp/log"; return 1; }; }
round_trips() { [ "$(echo hello | "$1" compress | "$1" decompress)" = hello ]; }
is_small() { [ "$(size "$1" | awk 'END { print $4 }')" -lt 200000 ]; }
needs_shared() { readelf -d "$1" | grep -c 'NEEDED.*librlekit.so.1]' || true; }
has_ldflags() {
    for file; do
        [ "$(readelf -dn "$file" | grep -c 'Build ID: 0123456789abcdef\|(FLAGS).*ORIGIN')" = 2 ] ||
            { echo "$file was linked without LDFLAGS" && return 1; }
    done
}

# finds yes|no PREFIX VERSION [POINTER_SIZE]: checks whether find_package accepts the rlekit in PREFIX.
finds() {
    rm -rf asked
    quietly cmake -S clone/packaging/consumer/version -B asked -DCMAKE_PREFIX_PATH="$tmp/$2" \
        -DEXPECTED="$1" -DWANTED="$3" -DPOINTER_SIZE="${4:-}"
}

check_version_file() {
    local ours=$(($(getconf LONG_BIT) / 8)) version
    version=$(PKG_CONFIG_PATH=$1/lib/pkgconfig pkg-config --modversion rlekit)
    for wanted in 1.0 "$version;EXACT" "1.0...$version" "1.0...<99"; do finds yes "$1" "$wanted"; done
    for wanted in 99 "1.0;EXACT" 1.0...1.1 "1.0...<$version" 98...99; do finds no "$1" "$wanted"; done
    finds yes "$1" 1.0 $ours
    finds no "$1" 1.0 $((ours == 8 ? 4 : 8))
}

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

git clone -q "$url" clone

step "make dist downloads no compiler unless it is asked to"
# Each case is a C compiler and a target. Rust has no ready-made standard library for the first target.
for case in cc,aarch64_be-unknown-linux-gnu ,aarch64-apple-darwin; do
    if CC=${case%,*} FETCH='' make -C clone dist TARGET="${case#*,}" >log 2>&1; then exit 1; fi
    grep -q 'FETCH=1\|rustup target add' log || { cat log && exit 1; }
    [ -z "$(ls target/cross)" ]
done

step "a stale Cargo.lock is refused"
sed -i '/^name = "rlekit"$/ { n; s/.*/version = "0.0.0"/ }' clone/Cargo.lock
for goal in lib "$tmp/target/dist/rlekit"; do
    if make -C clone "$goal" >log 2>&1; then exit 1; fi
    grep -q -e --locked log || { cat log && exit 1; }
done
git -C clone checkout -q Cargo.lock

# The archive holds only files of the clone, so this also shows that a clone installs.
step "the archive of cargo package installs offline from vendored crates, with LDFLAGS"
(cd clone && quietly cargo package --locked --no-verify)
mkdir archive && tar xzf target/package/rlekit-*.crate -C archive --strip-components 1
cmp clone/CHANGELOG.md archive/CHANGELOG.md
# From here on cargo has an empty cache, and only the vendored crates in place of the registry.
mkdir cargo-home
(cd clone && cargo vendor --locked "$tmp/vendor") >cargo-home/config.toml 2>log || { cat log && exit 1; }
export CARGO_HOME=$tmp/cargo-home
CARGO_NET_OFFLINE=true quietly make -C archive install PREFIX="$tmp/prefix"
has_ldflags prefix/lib/librlekit.so prefix/lib/librlekit-tiff.so prefix/bin/rlekit

step "pkg-config finds it"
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

step "Meson finds it"
cp -R clone/packaging/consumer/meson meson && cp clone/examples/readme.c meson/app.c
quietly meson setup meson/build meson --pkg-config-path "$tmp/prefix/lib/pkgconfig"
quietly meson compile -C meson/build
quietly meson/build/with_shared
quietly meson/build/with_static
[ "$(needs_shared meson/build/with_shared)$(needs_shared meson/build/with_static)" = 10 ]
is_small meson/build/with_static

step "CMake finds it after a move, and only for the right version and pointer size"
mv prefix "moved prefix"
consume -DCMAKE_PREFIX_PATH="$tmp/moved prefix"
check_version_file "moved prefix"

step "DESTDIR, LIBDIR and uninstall, without cargo"
staged=(DESTDIR="$tmp/stage" PREFIX=/opt/rlekit LIBDIR=/opt/rlekit/lib/deep CARGO=false)
quietly make -C archive install "${staged[@]}"
[ "$(PKG_CONFIG_PATH=stage/opt/rlekit/lib/deep/pkgconfig pkg-config --variable=libdir rlekit)" = /opt/rlekit/lib/deep ]
consume -Drlekit_DIR="$tmp/stage/opt/rlekit/lib/deep/cmake/rlekit"
quietly make -C archive uninstall "${staged[@]}"
[ -z "$(find stage ! -type d)" ]

step "CMake's FetchContent, whose installed programs run after a move"
CARGO_NET_OFFLINE=true consume -DGIT_URL="$url" -DGIT_TAG="$commit" -DCMAKE_BUILD_TYPE=Debug -DCMAKE_DEBUG_POSTFIX=d
quietly cmake --install build --prefix fetched
mv fetched "moved fetched" && rm -r build
quietly "moved fetched/bin/with_shared"
exports() { nm -gPD --defined-only "$1/lib/librlekit.so" | cut -d' ' -f1; }
diff <(exports "moved fetched") <(exports "moved prefix")
diff <(nm -gP --defined-only "moved fetched/lib/librlekit.a" | sed '1d; s/ .*//') <(exports "moved prefix")
consume -DCMAKE_PREFIX_PATH="$tmp/moved fetched"
has_ldflags "moved fetched/lib/librlekit.so"
check_version_file "moved fetched"

step "cargo install --git"
# The steps above have run the optimised code, so this one saves the time of optimising it again.
quietly cargo install --locked --git "$url" --rev "$commit" --root cargo-root rlekit \
    --config profile.release.package.rlekit.opt-level=0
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
$cc -I"moved prefix/include" bare/main.c target/release/libbare.a "moved prefix/lib/librlekit.a" -o bare/main
bare/main
step "all passed"
