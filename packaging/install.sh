#!/bin/sh
# The body of `make install` and `make uninstall`, which set the variables. `make dist` fills its
# archives with it too, so the platform is that of the files in DIST.
set -eu

bin=$DESTDIR$BINDIR include=$DESTDIR$INCLUDEDIR lib=$DESTDIR$LIBDIR data=$DESTDIR$DATADIR
cmake=$lib/cmake/rlekit
major=${VERSION%%.*}
headers=$(cd include && find . -type f)

if [ "$1" = uninstall ]; then
    for header in $headers; do rm -fv "$include/$header"; done
    rm -fv "$bin/rlekit" "$bin/rlekit.exe" "$bin/rlekit.dll" "$lib/librlekit.dll.a" "$lib/rlekit.def" \
        "$lib/librlekit.so.$VERSION" "$lib/librlekit.so.$major" "$lib/librlekit.so" \
        "$lib/librlekit.$major.dylib" "$lib/librlekit.dylib" "$lib/librlekit.a" "$lib/pkgconfig/rlekit.pc" \
        "$cmake/rlekitConfig.cmake" "$cmake/rlekitConfigVersion.cmake" "$lib/pkgconfig/rlekit-twins.pc" \
        "$lib/librlekit-tiff.so.$VERSION" "$lib/librlekit-tiff.so.$major" "$lib/librlekit-tiff.so" \
        "$lib/pkgconfig/rlekit-tiff.pc"
    rm -fv "$data/man/man1/rlekit.1" "$data"/man/man1/rlekit-*.1 "$data/bash-completion/completions/rlekit" \
        "$data/zsh/site-functions/_rlekit" "$data/fish/vendor_completions.d/rlekit.fish"
    (cd include && find . -depth -type d ! -name .) | while read -r folder; do
        rmdir "$include/$folder" 2>/dev/null || true
    done
    rmdir "$cmake" 2>/dev/null || true
    exit
fi

# put MODE FILE DESTINATION
put() { mkdir -p "$(dirname "$3")" && install -v -m "$@"; }

# A path as rlekit.pc gives it: from ${prefix} if it lies there, so that --define-prefix works.
in_prefix() {
    case $1 in
    "$PREFIX"/*) echo "\${prefix}${1#"$PREFIX"}" ;;
    *) echo "$1" ;;
    esac
}

# The way from LIBDIR to another folder. Only GNU's realpath could tell it.
from_lib() {
    printf '%s\n' "$LIBDIR" "$1" | awk -F / '
        !/^\// { $0 = ENVIRON["PWD"] "/" $0 }
        { for (i = 1; i <= NF; i++) if ($i == "..") n[NR]--; else if ($i != "" && $i != ".") part[NR, ++n[NR]] = $i }
        END {
            while (same < n[1] && same < n[2] && part[1, same + 1] == part[2, same + 1]) same++
            for (i = same + 1; i <= n[1]; i++) way = way "/.."
            for (i = same + 1; i <= n[2]; i++) way = way "/" part[2, i]
            print way == "" ? "." : substr(way, 2)
        }'
}

# Installs a template with its @NAME@ fields filled in.
configure() {
    template=$1 folder=$2
    set -- "PREFIX=$pc_prefix" "VERSION=$VERSION" "SHARED=$shared" "SONAME=$soname" "IMPLIB=$implib" \
        STATIC=librlekit.a "GC_SECTIONS=$gc_sections" "LIBS=$libs" "LIB_TO_INCLUDE=$(from_lib "$INCLUDEDIR")" \
        "LIBDIR=$(in_prefix "$LIBDIR")" "INCLUDEDIR=$(in_prefix "$INCLUDEDIR")" "POINTER_SIZE=$pointer_size"
    script=$(printf '%s\n' "$@" | sed 's/[\\&|]/\\&/g; s/^\([A-Z_]*\)=\(.*\)/s|@\1@|\2|g/')
    mkdir -p "$folder" && sed "$script" "packaging/$template.in" >"$folder/$template"
    chmod 644 "$folder/$template"
}

umask 022
pointer_size=$(cat "$DIST/pointer-size")
for header in $headers; do put 644 "include/$header" "$include/${header#./}"; done
for tool in rlekit rlekit.exe; do
    if [ -f "$DIST/$tool" ]; then put 755 "$DIST/$tool" "$bin/$tool"; fi
done
# The tool writes its own man pages and completions, so a cross build has none.
if [ -d "$DIST/share" ]; then
    (cd "$DIST/share" && find . -type f) | while read -r file; do put 644 "$DIST/share/$file" "$data/${file#./}"; done
fi
put 644 "$DIST/librlekit.a" "$lib/librlekit.a"

shared='' soname='' implib='' gc_sections=-Wl,--gc-sections libs=-lrlekit
if [ -f "$DIST/librlekit.so" ]; then
    shared=librlekit.so.$VERSION soname=librlekit.so.$major
    put 755 "$DIST/librlekit.so" "$lib/$shared"
    ln -sf "$shared" "$lib/$soname"
    ln -sf "$soname" "$lib/librlekit.so"
elif [ -f "$DIST/librlekit.dylib" ]; then
    shared=librlekit.$major.dylib soname=@rpath/$shared gc_sections=-Wl,-dead_strip
    put 755 "$DIST/librlekit.dylib" "$lib/$shared"
    ln -sf "$shared" "$lib/librlekit.dylib"
elif [ -f "$DIST/rlekit.dll" ]; then
    shared=$(from_lib "$BINDIR")/rlekit.dll implib=librlekit.dll.a
    put 755 "$DIST/rlekit.dll" "$bin/rlekit.dll"
    for file in $implib rlekit.def; do put 644 "$DIST/$file" "$lib/$file"; done
else
    libs="$libs $gc_sections"
    if [ -f "$DIST/rlekit.wasm" ]; then put 644 "$DIST/rlekit.wasm" "$lib/rlekit.wasm"; fi
fi

pc_prefix=$PREFIX
if [ -n "${MOVABLE:-}" ]; then pc_prefix="\${pcfiledir}/../.."; fi
configure rlekit.pc "$lib/pkgconfig"
configure rlekit-twins.pc "$lib/pkgconfig"
if [ -f "$DIST/librlekit-tiff.so" ]; then
    put 755 "$DIST/librlekit-tiff.so" "$lib/librlekit-tiff.so.$VERSION"
    ln -sf "librlekit-tiff.so.$VERSION" "$lib/librlekit-tiff.so.$major"
    ln -sf "librlekit-tiff.so.$major" "$lib/librlekit-tiff.so"
    configure rlekit-tiff.pc "$lib/pkgconfig"
fi
configure rlekitConfig.cmake "$cmake"
configure rlekitConfigVersion.cmake "$cmake"
