#!/usr/bin/env bash
# `make dist-check TARGET=...`, under toolchain.sh: uses the archive as someone without Rust would.
# cross.sh lists the packages that each target needs.
set -euo pipefail
shopt -s extglob
target=$1 root=$PWD
archive=$(realpath "$CARGO_TARGET_DIR/dist/rlekit-$VERSION-$target".@(zip|tar.gz))
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT
cd "$tmp"

step() { echo "dist-check: $target: $*"; }
quietly() { "$@" >log 2>&1 || { cat log; echo "failed: $*"; return 1; }; }
compile() { $CC -std=c99 -Wall -Wextra -Werror -O1 "$@"; }
ask() { pkg-config "$@" rlekit; }
globals() { llvm-nm --extern-only --defined-only -j "$@" | sed '/:$/d; /^$/d; s/^_rlekit/rlekit/'; }
are_ours() { sort | diff declared -; }

# The other Rust library is the last thing that needs Rust.
case $target in
*-none-*) runtime='#![no_std] #[panic_handler] fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }' sum='[5; 8][n % 8] * 8' ;;
*) runtime='' sum='vec![1; n].iter().sum()' ;;
esac
echo "$runtime #[no_mangle] pub extern \"C\" fn other(n: usize) -> usize { $sum }" >other.rs
quietly rustc --crate-type staticlib --target "$target" --print native-static-libs=other.libs other.rs
printf '#include <rlekit.h>\nsize_t other(size_t);\nint main(void) { return other(40) != rlekit_mespotine_bound(8); }\n' >beside.c
mkdir no-rust && for name in cargo rustc rustup; do ln -s /bin/false no-rust/$name; done
export PATH=$tmp/no-rust:$PATH

cmake -E tar xf "$archive" && mv "rlekit-$VERSION-$target" unpacked
prefix=$tmp/unpacked static=$tmp/unpacked/lib/librlekit.a
export PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib
read -ra cflags < <(ask --cflags)
read -ra libs < <(ask --libs)
read -ra static_flags < <(ask --static --libs-only-other)

step "the files, and the names in the static library"
diff -r "$root/include" "$prefix/include"
for file in LICENSE-MIT LICENSE-APACHE CHANGELOG.md; do cmp "$root/$file" "$prefix/$file"; done
$CC -E -P -ffreestanding "$prefix/include/rlekit.h" | grep -o 'rlekit_[a-z0-9_]*(' | tr -d '(' | sort >declared
globals "$static" | are_ours

# c_tests RUNNER...: with both libraries, through pkg-config and through CMake; then the tool.
c_tests() {
    step "the C tests"
    for test in "${tests[@]}"; do
        compile "${cflags[@]}" "$test" "${libs[@]}" "${threads[@]}" -o "shared$exe"
        compile "${cflags[@]}" "$test" "$static" "${static_flags[@]}" "${threads[@]}" -o "static$exe"
        for program in shared static; do quietly "$@" "./$program$exe"; done
    done
    step "beside another Rust library"
    read -ra others < <(sed 's/-liconv//' other.libs && echo)
    compile "${cflags[@]}" beside.c libother.a "$static" "${others[@]}" "${unwinder[@]}" -o "beside$exe"
    "$@" "./beside$exe"
    step "CMake"
    printf '#!/bin/sh\nexec %s "$@"\n' "$CC" >compiler && chmod +x compiler
    quietly cmake -S "$root/packaging/consumer" -B build -DSOURCE="$root/examples/readme.c" \
        -DCMAKE_SYSTEM_NAME="$system" -DCMAKE_C_COMPILER="$tmp/compiler" -DCMAKE_PREFIX_PATH="$prefix" "${cmake_flags[@]}"
    quietly cmake --build build
    quietly "$@" "build/with_shared$exe"
    quietly "$@" "build/with_static$exe"
}

tool_round_trips() {
    step "the tool"
    "$@" compress "$static" -o packed.rlk
    "$@" decompress <packed.rlk | cmp - "$static"
}

linux() {
    local system=Linux run=(env) shared=$prefix/lib/librlekit.so
    [ "${target%%-*}" = "$(uname -m)" ] || run=("qemu-${target%%-*}" -L "/usr/${target/-unknown/}")
    globals --dynamic "$shared" | are_ours
    newest=$(readelf -V "$shared" | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -1)
    step "the library needs $newest"
    printf '%s\n' "$newest" GLIBC_2.17 | sort -VC
    c_tests "${run[@]}"
    tool_round_trips "${run[@]}" "$prefix/bin/rlekit"
}

windows() {
    local system=Windows exe=.exe threads=(-l:libwinpthread.a)
    export WINEPREFIX=$tmp/wine WINEPATH=$prefix/bin WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
    mkdir wine && wineserver --persistent
    trap 'wineserver --kill; wineserver --wait; rm -rf "$tmp"' EXIT
    quietly wineboot --init
    compile -shared "$root/packaging/consumer/bcryptprimitives.c" -o bcryptprimitives.dll
    llvm-readobj --coff-exports "$prefix/bin/rlekit.dll" | sed -n 's/^ *Name: //p' | are_ours
    sed '1,2d; s/ //g' "$prefix/lib/rlekit.def" | are_ours
    step "stack.c is left out: Windows cannot give a thread a stack of ours"
    mapfile -t tests < <(printf '%s\n' "${tests[@]}" | grep -v /stack.c)
    c_tests wine
    tool_round_trips wine "$prefix/bin/rlekit.exe"

    step "Microsoft's ABI: the headers, and the DLL through rlekit.def"
    msvc=(clang --driver-mode=cl --target=x86_64-pc-windows-msvc /W4 /WX /GS- /Zl /c "/I$prefix/include")
    "${msvc[@]}" /std:c++17 /Foheader.obj -- "$root/c-tests/header.cpp"
    "${msvc[@]}" /Fomsvc.obj -- "$root/packaging/consumer/freestanding.c"
    lld-link /machine:x64 "/def:$prefix/lib/rlekit.def" /out:rlekit.lib
    for import in rlekit.lib "$prefix/lib/librlekit.dll.a"; do
        lld-link /entry:main /subsystem:console /out:msvc.exe msvc.obj "$import"
        wine msvc.exe
    done
}

macos() {
    local system=Darwin unwinder=(-lunwind) cmake_flags=(-DCMAKE_INSTALL_NAME_TOOL=/bin/false)
    # CMake asks the Mac that it runs on whether @rpath exists.
    printf '#!/bin/sh\necho 11.0\n' >no-rust/sw_vers && chmod +x no-rust/sw_vers
    # Zig's linker exports two names of its own from every library, and no option stops it.
    globals "$prefix/lib/librlekit.dylib" | grep -vx -e ___dso_handle -e __mh_dylib_header | are_ours
    step "everything is linked, and nothing is run"
    c_tests test -x
    llvm-objdump --macho --dylibs-used shared | grep -F "@rpath/librlekit.${VERSION%%.*}.dylib"
    globals "$prefix/bin/rlekit" | grep -x __mh_execute_header
}

# bare_metal QEMU MACHINE COMPILER_FLAG...
bare_metal() {
    local example=$prefix/examples/cortex_m4
    local run=(timeout 60 "qemu-system-$1" -M "$2" -display none -nic none -semihosting -kernel)
    shift 2
    local board=("$@" -Os -nostartfiles -z noexecstack -T "$example/memory.ld" "$example/board.c" "${cflags[@]}")
    step "beside another Rust library"
    compile "${board[@]}" beside.c libother.a "${libs[@]}" -o beside.elf
    quietly "${run[@]}" beside.elf
    step "the example"
    compile "${board[@]}" "$example/main.c" "${libs[@]}" -o page.elf -Wl,--print-memory-usage
    "${run[@]}" page.elf 2>&1 | tee said
    [ "$(grep -c verified said)" = 3 ]
}

cortex_m4() {
    bare_metal arm mps2-an386 -mcpu=cortex-m4 -mfloat-abi=hard
    step "the flash and the stack of each codec"
    python3 "$root/packaging/footprint.py" "$static"
}

tests=("$root"/c-tests/*.c) exe='' threads=(-pthread) unwinder=() cmake_flags=()
case $target in
*-linux-gnu) linux ;;
x86_64-pc-windows-gnu) windows ;;
*-apple-darwin) macos ;;
thumbv7em-none-eabihf) cortex_m4 ;;
thumbv6m-none-eabi) bare_metal arm microbit -mcpu=cortex-m0 ;;
riscv32imc-unknown-none-elf)
    bare_metal riscv32 virt,firmware=none -march=rv32imc -mabi=ilp32 --specs=picolibc.specs \
        -Wl,--defsym=flash_start=0x80000000,--defsym=ram_start=0x80100000
    ;;
*) echo "dist-check: there is no check for $target" >&2 && exit 2 ;;
esac
step "all passed"
