#!/usr/bin/env bash
# `make abi-check` and `make abi-update`: abi.sh check|update DIST SONAME
#
# The library's own debug information would describe Rust's types, which change with the compiler.
# So the types are read from a stand-in that the C compiler builds from the header, and the library
# itself is held to the same symbols and SONAME. Macros have no ABI record, so they get a list.
set -euo pipefail
mode=$1 dist=$2 soname=$3
abi=packaging/rlekit.abi macros=packaging/rlekit.macros
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

$CC -E -P include/rlekit.h | sed -Ez 's/(rlekit_[a-z0-9_]+\([^;]*\));/\1 { __builtin_trap(); }/g' >"$tmp/rlekit.c"
(cd "$tmp" && $CC -g -shared -fPIC -nostdlib -Wl,-soname,"$soname" rlekit.c -o stand-in.so)
$CC -E -dM include/rlekit.h | grep '^#define RLEKIT_' | grep -v RLEKIT_VERSION_NUMBER | LC_ALL=C sort >"$tmp/macros"

if [ "$mode" = update ]; then
    abidw --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed --no-architecture \
        --type-id-style hash "$tmp/stand-in.so" --out-file $abi
    cp "$tmp/macros" $macros
    exit
fi

changed() {
    echo "abi-check: $1. A release may only add: if that is all, run make abi-update." >&2
    exit 1
}
abidiff --no-architecture --harmless $abi "$tmp/stand-in.so" || changed "the header's types differ from $abi"
abidiff --no-architecture $abi "$dist/librlekit.so" || changed "the library's symbols differ from $abi"
diff $macros "$tmp/macros" || changed "the header's macros differ from $macros"
echo "abi-check: the library and the header match $abi"
