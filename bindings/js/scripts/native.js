// What the tests and the benchmark share: the native library, and the public data.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../../../", import.meta.url));
export const dist = process.env.RLEKIT_DIST ?? join(root, "target/dist");

/** A new folder, which goes when the process ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "rlekit-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * Builds a C program against librlekit.a, and gives its path.
 * @param {string} source below bindings/js
 */
export function compile(source) {
  const program = join(scratch(), "program");
  const flags = ["-std=c99", "-O2", "-Wall", "-Wextra", "-Werror", `-I${root}/include`, "-o", program];
  execFileSync("cc", [...flags, join(root, "bindings/js", source), join(dist, "librlekit.a")]);
  return program;
}

/** @param {string} path below RLEKIT_DATA */
export function publicPath(path) {
  if (!process.env.RLEKIT_DATA) throw new Error("set RLEKIT_DATA to the folder of public data");
  return join(process.env.RLEKIT_DATA, path);
}

/** @param {string} folder of binary PNM files, below RLEKIT_DATA */
export function pictures(folder) {
  return readdirSync(publicPath(folder)).map((name) => {
    const file = readFileSync(publicPath(join(folder, name)));
    const header = /^P(?:4\s+(\d+)\s+(\d+)|([56])\s+(\d+)\s+(\d+)\s+(\d+))\s/.exec(file.toString("latin1", 0, 64));
    if (!header) throw new Error(`${name} is not a binary PNM`);
    const [width, height] = (header[1] ? header.slice(1, 3) : header.slice(4, 6)).map(Number);
    const [channels, bits] = [header[3] === "6" ? 3 : 1, header[1] ? 1 : Number(header[6]) > 255 ? 16 : 8];
    return { name, data: new Uint8Array(file.subarray(header[0].length)), width, height, channels, bits };
  });
}
