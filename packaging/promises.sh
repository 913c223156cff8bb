#!/usr/bin/env bash
# `make promises`: promises.sh native|python|js DIST
#
# Checks that what users wrote or stored with each earlier release still works with today's code.
#
#   native   The release's C tests, built with its header, pass on today's shared library. Its Rust tests and
#            benchmarks compile against today's crate. Its stored files are unchanged, so `make test` opens them.
#   python   The samples of its Python manual run on today's wheel, and its stored files open there.
#   js       The samples of its JavaScript manual run on today's npm package, and pass as strict TypeScript.
set -euo pipefail
part=$1 dist=$(realpath "$2") root=$PWD
# Each release's version and commit. The Python and JavaScript packages began with 1.1.
releases=(1.0=dd1275a 1.1=4b3856c)
[ "$part" = native ] || releases=("${releases[@]:1}")
CARGO_TARGET_DIR=$(realpath "$CARGO_TARGET_DIR")

fail() { echo "promises: $*" >&2 && exit 1; }

# Files may be added to a folder of stored files, but none may change or go.
is_unchanged() { git -C "$root" diff --exit-code --no-renames --diff-filter=a --stat "$commit" -- "$1"; }

# extract_samples LANGUAGE EXTENSION PAGE...: writes each of the pages' samples to a file in samples/.
extract_samples() {
    mkdir samples
    awk -v language="$1" -v extension="$2" '
        /^```/ { file = $0 == "```" language ? "samples/sample" ++count "." extension : ""; next }
        file { print >file }
        END { exit !count }' "${@:3}" || fail "${*:3} of $number has no samples"
}

check_c() {
    # A later release has another version, and may have more statuses.
    sed -i '/RLEKIT_VERSION_NUMBER/d; /RLEKIT_ERR_[A-Z_]* + 1/d' c-tests/status.c
    for test in c-tests/*.c; do
        $CC -std=c99 -Wall -Wextra -Werror -O1 -pthread -Iinclude "$test" -L"$dist" -lrlekit -o c-test
        LD_LIBRARY_PATH=$dist LD_BIND_NOW=1 ./c-test >/dev/null || fail "$test of $number failed"
    done
}

check_rust() {
    # The release's manifest, with today's crate in the place of its own code.
    {
        printf '[package]\nname = "users"\nedition = "2024"\n[workspace]\n'
        sed -n '/^\[dev-dependencies\]/,/^$/p' Cargo.toml | sed "s|path = \".\"|path = \"$root\"|"
        grep -E '^(xxhash-rust|serde_json|tempfile|flate2|png) = ' Cargo.toml | sed 's/, optional = true//'
    } >users.toml
    mv users.toml Cargo.toml
    # Cargo keeps these versions, but has to add the new package, so --locked cannot be used.
    cp "$root/Cargo.lock" .
    # These run the tool or read the generated header, which belong to the package itself.
    rm -r src build.rs tests/c tests/tool benches/tool.rs
    # The tests are only compiled, so the variables that they read at compile time can be empty.
    RLEKIT_HOST='' RLEKIT_TARGET='' CARGO_BIN_EXE_rlekit='' ${CARGO:-cargo} check --quiet --tests --benches
}

check_native() {
    is_unchanged tests/stored
    check_c
    check_rust
}

check_python() {
    local python=$root/target/python/venv/bin/python
    is_unchanged bindings/python/tests/stored
    "$python" -m pytest -q -p no:cacheprovider bindings/python/tests/test_stored.py
    extract_samples python py docs/python.md bindings/python/PACKAGE.md
    cd samples
    for sample in *.py; do
        "$python" -W error::UserWarning "$sample" || fail "$PWD/$sample failed"
    done
}

check_js() {
    extract_samples js js bindings/js/README.md
    cd samples
    echo '{ "type": "module", "private": true }' >package.json
    npm install --silent --prefix . --offline --no-audit --no-fund "$dist/rlekit-$VERSION.tgz"
    for sample in sample*.js; do
        node "$sample" >/dev/null || fail "$PWD/$sample failed"
        cp "$sample" "${sample%.js}.ts"
    done
    "$root/bindings/js/node_modules/.bin/tsc" --strict --noEmit --module nodenext sample*.ts
}

for release in "${releases[@]}"; do
    number=${release%=*} commit=${release#*=}
    git cat-file -e "$commit" 2>/dev/null || fail "release $number is commit $commit, which needs the full git history"
    old=$CARGO_TARGET_DIR/promises/$part-$number
    rm -rf "$old" && mkdir -p "$old"
    git archive "$commit" | tar -x -C "$old"
    (
        cd "$old"
        "check_$part"
    )
    echo "promises: the $part programs of release $number still work"
done
