#!/bin/sh
# library.sh FOLDER [TARGET]: builds the C libraries into FOLDER. The Makefile sets VERSION, and
# toolchain.sh the CC of another target. SMALL=1 gives the small build, which a target without an OS
# gets unless SMALL=0. LDFLAGS goes to the linker of the shared library.
#
# The archive that cargo writes exports Rust's runtime too, which would clash with any other Rust
# library. So ours holds one object, whose only global symbols are the functions of the header.
set -eu
out=$1 target=${2:-}
major=${VERSION%%.*}
case $target in
*-none | *-none-*) : "${SMALL:=1}" ;;
esac
profile=c-library features=standalone
if [ "${SMALL:-0}" != 0 ]; then profile=c-small features=standalone,small; fi
built=$CARGO_TARGET_DIR/${target:+$target/}$profile
object=$built/rlekit.o
: "${CC:=cc}"

tool() { $CC -print-prog-name="$1"; }

# compile CRATE_TYPES RUSTC_ARGUMENTS...
compile() {
    types=$1
    shift
    ${CARGO:-cargo} rustc --locked --lib --profile $profile --no-default-features --features $features \
        ${target:+--target "$target"} --crate-type "$types" -- "$@"
}

# The same, as one unit: link-time optimisation then makes all but the C functions local.
compile_whole() {
    export CARGO_PROFILE_C_LIBRARY_LTO=fat CARGO_PROFILE_C_LIBRARY_CODEGEN_UNITS=1
    compile "$@" --emit "obj=$object"
}

# ELF's tools can join many units, whose constants a program's linker can then drop one by one.
elf() {
    compile cdylib,staticlib -C "link-arg=-Wl,-soname,librlekit.so.$major" ${LDFLAGS:+-C "link-args=$LDFLAGS"}
    install -m 755 "$built/librlekit.so" "$out/"
    ln -sf librlekit.so "$out/librlekit.so.$major"
    exports=$($(tool nm) -DP --defined-only "$out/librlekit.so" | sed 's/ .*//; s/^/-u/')
    # shellcheck disable=SC2086
    ${LD:-$(tool ld)} -r --unique='.rodata*' $exports "$built/librlekit.a" -o "$object"
    ${OBJCOPY:-$(tool objcopy)} --wildcard --keep-global-symbol='rlekit_*' --strip-debug \
        --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.group "$object"
}

windows() {
    compile_whole staticlib
    # By name alone: ordinals would change when a release adds a function.
    printf 'LIBRARY rlekit.dll\nEXPORTS\n' >"$out/rlekit.def"
    $(tool nm) -gP "$object" | sed -n 's/^_*\(rlekit_[a-z0-9_]*\) T.*/    \1/p' >>"$out/rlekit.def"
    # shellcheck disable=SC2086
    $CC ${LDFLAGS:-} -shared -s "$object" "$out/rlekit.def" -o "$out/rlekit.dll" -Wl,--out-implib,"$out/librlekit.dll.a"
}

macos() {
    compile_whole staticlib
    # shellcheck disable=SC2086
    $CC ${LDFLAGS:-} -shared "$object" -o "$out/librlekit.dylib" -Wl,-install_name,"@rpath/librlekit.$major.dylib" \
        -Wl,-compatibility_version,"$major.0.0" -Wl,-current_version,"$VERSION" -Wl,-headerpad_max_install_names
    ln -sf librlekit.dylib "$out/librlekit.$major.dylib"
}

wasm() {
    export RUSTFLAGS="${RUSTFLAGS:-} -C target-feature=+simd128"
    compile_whole cdylib -C strip=symbols
    install -m 644 "$built/rlekit.wasm" "$out/"
    : "${AR:=$(command -v llvm-ar || echo ar)}"
}

mkdir -p "$out"
case ${target:-$(${CARGO:-cargo} -vV | sed -n 's/^host: //p')} in
*-msvc) echo "rlekit: for MSVC, build with CMake, or take the DLL of x86_64-pc-windows-gnu" >&2 && exit 1 ;;
*-windows-*) windows ;;
*-apple-*) macos ;;
wasm32-*) wasm ;;
*-none | *-none-*) compile_whole staticlib ;;
*) elf ;;
esac
# install.sh needs this for CMake's version file, and may run without Rust.
bits=$(${RUSTC:-rustc} --print cfg ${target:+--target "$target"} | sed -n 's/^target_pointer_width="\(.*\)"/\1/p')
echo $((${bits:?rustc did not give the pointer size} / 8)) >"$out/pointer-size"
rm -f "$out/librlekit.a"
${AR:-$(tool ar)} rcs "$out/librlekit.a" "$object"
