#!/bin/sh
# tiff.sh FOLDER: builds librlekit-tiff.so beside the librlekit.a in FOLDER.
# tiff.sh --possible: succeeds if CC builds for Linux and has libtiff's headers.
set -eu
: "${CC:=cc}"
flags="${CPPFLAGS:-} $(${PKG_CONFIG:-pkg-config} --cflags libtiff-4 2>/dev/null || true)"

# shellcheck disable=SC2086
is_possible() {
    printf '#include <tiffio.h>\n#ifndef __linux__\n#error\n#endif\n' | $CC $flags -E - >/dev/null 2>&1
}

if [ "$1" = --possible ]; then
    is_possible
    exit
fi
if ! is_possible; then
    echo "rlekit: librlekit-tiff.so needs Linux and libtiff's headers (libtiff-dev on Debian)" >&2
    exit 1
fi

soname=librlekit-tiff.so.${VERSION%%.*}
# libtiff keeps pointers into the library, so `nodelete` stops dlclose from unloading it.
# shellcheck disable=SC2086
$CC -std=c99 -Wall -Wextra -Werror ${CFLAGS:--O2} $flags -Iinclude -shared -fPIC -fvisibility=hidden -pthread \
    bindings/libtiff/*.c "$1/librlekit.a" -ldl -o "$1/librlekit-tiff.so" ${LDFLAGS:-} \
    -Wl,-soname,"$soname",--gc-sections,--exclude-libs,ALL,-z,nodelete,-z,defs
ln -sf librlekit-tiff.so "$1/$soname"
