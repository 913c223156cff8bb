#!/usr/bin/env bash
# The body of `make dist`, under toolchain.sh: dist.sh TARGET
set -euo pipefail
target=$1 name=rlekit-$VERSION-$1
dist=$CARGO_TARGET_DIR/dist stage=$CARGO_TARGET_DIR/$target/stage

build_tool() {
    local linker variable tool=rlekit
    # Cargo takes a program's name, so a CC with arguments needs a script. cargo-zigbuild has its own.
    if [ -z "${CARGO_BUILD:-}" ]; then
        linker=$(cd "$built" && pwd)/cc variable=CARGO_TARGET_$(tr 'a-z.-' 'A-Z__' <<<"$target")_LINKER
        printf '#!/bin/sh\nexec %s "$@"\n' "$CC" >"$linker" && chmod +x "$linker"
        export "$variable=${!variable:-$linker}"
    fi
    "${CARGO:-cargo}" "${CARGO_BUILD:-build}" --release --bin rlekit --target "$target"
    case $target in *-windows-*) tool+=.exe ;; esac
    cp "$CARGO_TARGET_DIR/$target/release/$tool" "$built/"
}

if [ "$target" = "$(rustc --print host-tuple)" ]; then
    built=$dist
    make all
else
    built=$CARGO_TARGET_DIR/$target/dist
    sh packaging/library.sh "$built" "$target"
    case $target in *-none | *-none-* | wasm32-*) ;; *) build_tool ;; esac
fi

rm -rf "$stage"
DESTDIR=$stage PREFIX=/$name BINDIR=/$name/bin INCLUDEDIR=/$name/include LIBDIR=/$name/lib DIST=$built \
    MOVABLE=yes sh packaging/install.sh install >/dev/null
install -m 644 LICENSE-APACHE LICENSE-MIT README.md "$stage/$name/"
cp -R docs examples "$stage/$name/"

mkdir -p "$dist" && archive=$(cd "$dist" && pwd)/$name
case $target in
*-windows-*) archive+=.zip && rm -f "$archive" && (cd "$stage" && zip -qr9 "$archive" "$name") ;;
*) archive+=.tar.gz && tar czf "$archive" -C "$stage" "$name" ;;
esac
echo "$archive"
