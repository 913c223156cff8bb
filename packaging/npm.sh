#!/bin/sh
# The body of `make npm`, under toolchain.sh.
set -eu
target=wasm32-unknown-unknown
sh packaging/library.sh "$CARGO_TARGET_DIR/$target/dist" $target
mkdir -p "$CARGO_TARGET_DIR/dist"
folder=$(cd "$CARGO_TARGET_DIR" && pwd)

cp LICENSE-APACHE LICENSE-MIT bindings/js/
cd bindings/js
if [ "$(node -p 'require("./package.json").version')" != "$VERSION" ]; then
    echo "rlekit: set the version in bindings/js/package.json to $VERSION" >&2 && exit 1
fi
npm ls >/dev/null 2>&1 || npm ci --ignore-scripts --no-audit --no-fund
node scripts/generate.js "$folder/$target/dist/rlekit.wasm"
rm -rf dist
node_modules/.bin/tsc
npm pack --loglevel warn --pack-destination "$folder/dist"
