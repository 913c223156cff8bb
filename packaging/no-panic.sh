#!/usr/bin/env bash
# `make no-panic`: no-panic.sh LIBRARY
#
# Links a program that calls one function, and looks for the code that a panic would need. Where
# there is none, no input can make that function abort. Which bounds checks are left depends on the
# optimiser, so this is a check for CI and no part of the build.
set -euo pipefail
library=$1
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

# What is not proved, as docs/safety.md lists it. A new codec is checked unless it is named here.
unproved='baseline|blocksort|bwts?|frame|planes|remap|rlt|scan|vertical'
unproved_encoders='mespotine_bits|mod2_arith|bmp|tga|pcx|dicom|raster'

can_panic() {
    printf '#include <rlekit.h>\nint main(void) { void (*volatile f)(void) = (void (*)(void))%s; f(); }\n' "$1" |
        $CC -Wall -Wextra -Werror -Iinclude -x c - -x none "$library" -Wl,--gc-sections -o "$tmp/program" || exit 1
    nm "$tmp/program" >"$tmp/symbols" || exit 1
    grep -Eq 'panic|abort|unwind|_fail' "$tmp/symbols"
}

if ! can_panic rlekit_bwt_encode; then
    echo "no-panic: the check does not fail on rlekit_bwt_encode, which has bounds checks" >&2
    exit 1
fi

proved=0 failed=0
for name in $(nm -gP --defined-only "$library" | grep -o '^rlekit_[a-z0-9_]*'); do
    if [[ $name =~ ^rlekit_($unproved_encoders)_ ]]; then
        [[ $name =~ decode|info ]] || continue
    elif [[ $name =~ ^rlekit_($unproved)_ ]]; then
        continue
    fi
    if can_panic "$name"; then
        echo "no-panic: $name links panic code" >&2
        failed=$((failed + 1))
    else
        proved=$((proved + 1))
    fi
done
echo "no-panic: $proved functions link no panic code, $failed do"
((proved > 0 && failed == 0))
