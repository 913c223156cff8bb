#!/usr/bin/env bash
# The body of `make dist`, under toolchain.sh: dist.sh TARGET
set -euo pipefail
target=$1 name=rlekit-$VERSION-$1
dist=$CARGO_TARGET_DIR/dist stage=$CARGO_TARGET_DIR/$target/stage

# Cargo takes a program's name, so a CC with arguments needs a script.
link_with_cc() {
    local linker variable
    linker=$(cd "$built" && pwd)/cc variable=CARGO_TARGET_$(tr 'a-z.-' 'A-Z__' <<<"$target")_LINKER
    printf '#!/bin/sh\nexec %s "$@"\n' "$CC" >"$linker" && chmod +x "$linker"
    export "$variable=${!variable:-$linker}"
}

case $target in
*-none | *-none-* | wasm32-*) tool='' ;;
*-windows-*) tool=rlekit.exe ;;
*) tool=rlekit ;;
esac

if [ "$target" = "$(rustc --print host-tuple)" ]; then
    built=$dist
    make all
else
    built=$CARGO_TARGET_DIR/$target/dist
    mkdir -p "$built"
    # cargo-zigbuild brings its own linker.
    if [ -n "$tool" ] && [ -z "${CARGO_BUILD:-}" ]; then link_with_cc; fi
    sh packaging/library.sh "$built" "$target"
    if sh packaging/tiff.sh --possible; then sh packaging/tiff.sh "$built"; fi
    if [ -n "$tool" ]; then
        # cargo zigbuild has no arguments for rustc. With --target, RUSTFLAGS leaves the build scripts alone.
        for flag in ${LDFLAGS:-}; do export RUSTFLAGS="${RUSTFLAGS:-} -Clink-arg=$flag"; done
        "${CARGO:-cargo}" "${CARGO_BUILD:-build}" --locked --release --bin rlekit --target "$target"
        cp "$CARGO_TARGET_DIR/$target/release/$tool" "$built/"
    fi
fi

rm -rf "$stage"
DESTDIR=$stage PREFIX=/$name BINDIR=/$name/bin INCLUDEDIR=/$name/include LIBDIR=/$name/lib DIST=$built \
    DATADIR=/$name/share MOVABLE=yes sh packaging/install.sh install >/dev/null
install -m 644 LICENSE-APACHE LICENSE-MIT README.md CHANGELOG.md CONTRIBUTING.md SECURITY.md "$stage/$name/"
cp -R docs examples "$stage/$name/"

mkdir -p "$dist" && archive=$(cd "$dist" && pwd)/$name
case $target in
*-windows-*) archive+=.zip && rm -f "$archive" && (cd "$stage" && zip -qr9 "$archive" "$name") ;;
*) archive+=.tar.gz && tar czf "$archive" -C "$stage" "$name" ;;
esac
echo "$archive"
