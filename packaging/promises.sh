#!/usr/bin/env bash
# `make promises`: promises.sh DIST
#
# Holds this tree to each release: that release's C tests, built with its header, pass on today's
# shared library; its Rust tests and benchmarks, as users of the crate, compile; and its stored files
# are still there, unchanged, for `make test` to open.
set -euo pipefail
dist=$(realpath "$1") root=$PWD
releases=(dd1275a) # 1.0
CARGO_TARGET_DIR=$(realpath "$CARGO_TARGET_DIR")

check_c() {
    # A later release has another version, and may have more statuses.
    sed -i '/RLEKIT_VERSION_NUMBER/d; /RLEKIT_ERR_[A-Z_]* + 1/d' c-tests/status.c
    for test in c-tests/*.c; do
        $CC -std=c99 -Wall -Wextra -Werror -O1 -pthread -Iinclude "$test" -L"$dist" -lrlekit -o c-test
        LD_LIBRARY_PATH=$dist LD_BIND_NOW=1 ./c-test >/dev/null
    done
}

check_rust() {
    # The release's manifest, with today's crate in the place of its own code.
    {
        printf '[package]\nname = "users"\nedition = "2024"\n[workspace]\n'
        sed -n '/^\[dev-dependencies\]/,/^$/p' Cargo.toml | sed "s|path = \".\"|path = \"$root\"|"
        grep '^xxhash-rust\|^serde_json\|^tempfile' Cargo.toml | sed 's/, optional = true//'
    } >users.toml
    mv users.toml Cargo.toml
    cp "$root/Cargo.lock" .
    # These run the tool or read the generated header, which belong to the package itself.
    rm -r src build.rs tests/c tests/tool benches/tool.rs
    RLEKIT_HOST='' RLEKIT_TARGET='' ${CARGO:-cargo} check --quiet --tests --benches
}

for release in "${releases[@]}"; do
    git diff --exit-code --diff-filter=a --stat "$release" -- tests/stored
    old=$CARGO_TARGET_DIR/promises/$release
    rm -rf "$old" && mkdir -p "$old"
    git archive "$release" | tar -x -C "$old"
    (
        cd "$old"
        check_c
        check_rust
    )
    echo "promises: programs and files of $release still work"
done
