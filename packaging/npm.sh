#!/bin/sh
# The body of `make npm`, under toolchain.sh.
set -eu
command -v xz >/dev/null || { echo "rlekit: the npm package needs xz" >&2 && exit 1; }
target=wasm32-unknown-unknown
sh packaging/library.sh "$CARGO_TARGET_DIR/$target/dist" $target
mkdir -p "$CARGO_TARGET_DIR/dist"
folder=$(cd "$CARGO_TARGET_DIR" && pwd)

entries=$folder/$target/entries
rm -rf "$entries" && mkdir "$entries"

# entry NAME FUNCTIONS...: links the WebAssembly of rlekit/NAME from only these C functions.
entry() {
    name=$1 archive=$folder/$target/dist/librlekit.a
    shift
    # An empty crate makes rustc run its linker with the memory layout that the whole library has.
    echo '#![no_std] #[panic_handler] fn stop(_: &core::panic::PanicInfo) -> ! { loop {} }' |
        ${RUSTC:-rustc} - --target $target --crate-type cdylib -O -C panic=abort -C strip=symbols -o "$entries/$name.wasm" \
            -C "link-arg=$archive" -C "link-args=--compress-relocations$(printf ' --export=rlekit_%s' status_message "$@")"
}
entry dicom dicom_bound dicom_encode dicom_decode
entry fax fax_bound fax_work_size fax_encode fax_decode fax_count_rows fax_guess fax_options_from_tiff fax_options_from_pdf
entry mespotine mespotine_bound mespotine_encode mespotine_decoded_size mespotine_decode
entry packbits packbits_bound packbits_encode packbits_decoded_size packbits_decode \
    packbits_rows_bound packbits_encode_rows packbits_decode_rows

cp LICENSE-APACHE LICENSE-MIT bindings/js/
cd bindings/js
if [ "$(node -p 'require("./package.json").version')" != "$VERSION" ]; then
    echo "rlekit: set the version in bindings/js/package.json to $VERSION" >&2 && exit 1
fi
npm ls >/dev/null 2>&1 || npm ci --ignore-scripts --no-audit --no-fund
node scripts/generate.js "$folder/$target/dist/rlekit.wasm"
rm -rf dist
node_modules/.bin/tsc
node scripts/entries.js "$entries"
npm pack --loglevel warn --pack-destination "$folder/dist"
