// entries.js FOLDER: writes dist/entries/NAME.js for each NAME.wasm in FOLDER. Such a file is
// src/entries/NAME.ts with all that it imports, but with that WebAssembly in place of the whole library.
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("../", import.meta.url));

/**
 * What stands in for src/generated/wasm.ts.
 * @param {Buffer} wasm
 */
function packedModule(wasm) {
  const packed = execFileSync("xz", ["--format=raw", "--lzma1=preset=9e,dict=1MiB,lc=2,lp=0,pb=0", "--stdout"], { input: wasm });
  return `
    import { fromBase64 } from "../base64.js";
    import { unpack } from "../unpack.js";
    export const wasm = () => unpack(fromBase64("${packed.toString("base64")}"), ${wasm.length});`;
}

for (const file of readdirSync(process.argv[2])) {
  const name = basename(file, ".wasm");
  const contents = packedModule(readFileSync(join(process.argv[2], file)));
  /** @type {import("esbuild").Plugin["setup"]} */
  const setup = (bundler) => {
    bundler.onLoad({ filter: /generated.wasm\.ts$/ }, () => ({ contents }));
    // All entry points share one RlekitError, so that instanceof holds between them.
    bundler.onResolve({ filter: /\/error\.js$/ }, () => ({ path: "../error.js", external: true }));
  };
  await build({
    absWorkingDir: root,
    entryPoints: [`src/entries/${name}.ts`],
    outdir: "dist/entries",
    bundle: true,
    format: "esm",
    target: "es2022",
    plugins: [{ name: "entry", setup }],
  });
}
