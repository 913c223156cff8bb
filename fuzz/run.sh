#!/usr/bin/env bash
# `make fuzz [ARGS="SECONDS TARGET..."]`: seeds the fuzz targets, then runs each under
# AddressSanitizer for 300 seconds, as many at once as there are cores. Needs cargo-fuzz.
set -euo pipefail
cd "$(dirname "$0")"
unset CARGO_TARGET_DIR
seconds=${1:-300}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || mapfile -t targets < <(cargo fuzz list)

# cargo fuzz has no --locked, so this is also where a stale Cargo.lock is refused.
cargo run --locked --quiet --example seeds
# The sanitizer's flags are unstable; this lets a stable compiler take them.
export RUSTC_BOOTSTRAP=1
for target in "${targets[@]}"; do
    cargo fuzz build --release --debug-assertions --codegen-units 16 "$target"
done
built=target/$(rustc -vV | sed -n 's/^host: //p')/release

fuzz() {
    local timeout=10
    # Under the sanitizer, the most work that a guess allows itself takes longer than that.
    [ "$1" != guess_fax ] || timeout=60
    mkdir -p "artifacts/$1" "corpus/$1"
    "$built/$1" "corpus/$1" -artifact_prefix="artifacts/$1/" -max_total_time="$seconds" \
        -max_len=8192 -timeout="$timeout" >"artifacts/$1.log" 2>&1 || {
        echo "$1: FAILED; see fuzz/artifacts/$1.log"
        return 1
    }
    echo "$1: $(tail -n 1 "artifacts/$1.log")"
}
export -f fuzz
export built seconds
printf '%s\n' "${targets[@]}" | xargs -P "$(nproc)" -I {} bash -c 'fuzz {}'
