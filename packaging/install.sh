#!/bin/sh
# The body of `make install` and `make uninstall`, which set the variables.
set -eu

lib=$DESTDIR$LIBDIR
cmake=$lib/cmake/rlekit
shared=librlekit.so.$VERSION

if [ "$1" = uninstall ]; then
    rm -fv "$DESTDIR$BINDIR/rlekit" "$DESTDIR$INCLUDEDIR/rlekit.h" "$lib/$shared" "$lib/$SONAME" \
        "$lib/librlekit.so" "$lib/librlekit.a" "$lib/pkgconfig/rlekit.pc" \
        "$cmake/rlekitConfig.cmake" "$cmake/rlekitConfigVersion.cmake"
    if [ -d "$cmake" ]; then rmdir --ignore-fail-on-non-empty "$cmake"; fi
    exit
fi

# A path as rlekit.pc gives it: from ${prefix} if it lies there, so that --define-prefix works.
in_prefix() {
    case $1 in
    "$PREFIX"/*) echo "\${prefix}${1#"$PREFIX"}" ;;
    *) echo "$1" ;;
    esac
}

# Text that is safe on the right of sed's s|||.
quoted() { printf '%s\n' "$1" | sed 's/[\\&|]/\\&/g'; }

# Installs a template with its @NAME@ fields filled in.
configure() {
    sed -e "s|@PREFIX@|$(quoted "$PREFIX")|" -e "s|@VERSION@|$VERSION|" -e "s|@SONAME@|$SONAME|" \
        -e "s|@LIBDIR@|$(quoted "$(in_prefix "$LIBDIR")")|" \
        -e "s|@INCLUDEDIR@|$(quoted "$(in_prefix "$INCLUDEDIR")")|" \
        -e "s|@LIB_TO_INCLUDE@|$(quoted "$(realpath -ms --relative-to="$LIBDIR" "$INCLUDEDIR")")|" \
        "packaging/$1.in" >"$2/$1"
    chmod 644 "$2/$1"
}

umask 022
mkdir -p "$DESTDIR$BINDIR" "$DESTDIR$INCLUDEDIR" "$lib/pkgconfig" "$cmake"
install -v -m 755 "$DIST/rlekit" "$DESTDIR$BINDIR/"
install -v -m 644 include/rlekit.h "$DESTDIR$INCLUDEDIR/"
install -v -m 644 "$DIST/librlekit.a" "$lib/"
install -v -m 755 "$DIST/librlekit.so" "$lib/$shared"
ln -sf "$shared" "$lib/$SONAME"
ln -sf "$SONAME" "$lib/librlekit.so"
configure rlekit.pc "$lib/pkgconfig"
configure rlekitConfig.cmake "$cmake"
configure rlekitConfigVersion.cmake "$cmake"
