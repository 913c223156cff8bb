// The packed file works under node, through a bundler and in a browser, and its types hold.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { open, project, run } from "./installed.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const write = (name, text) => writeFileSync(join(project, name), text);
const bundle = (name, format) =>
  build({ absWorkingDir: project, entryPoints: ["user.js"], outfile: name, format, bundle: true, minify: true });
const expected = execFileSync("node", [here("user.js")], { encoding: "utf8" });
copyFileSync(here("user.js"), join(project, "user.js"));

async function inChromium(scripts) {
  const catchOutput = "<script>console.log = (text) => (globalThis.said = text)</script>";
  write("index.html", `<link rel="icon" href="data:,">${catchOutput}${scripts}`);
  const { page, errors } = await open("index.html");
  assert.deepEqual(errors, []);
  return `${await page.evaluate(() => globalThis.said)}\n`;
}

test("it brings its licences and no other package", () => {
  assert.deepEqual(readdirSync(join(project, "node_modules")).filter((name) => name[0] !== "."), ["rlekit"]);
  assert.deepEqual(
    readdirSync(join(project, "node_modules/rlekit")).sort(),
    ["LICENSE-APACHE", "LICENSE-MIT", "README.md", "dist", "example", "package.json"],
  );
});

test("under node", () => {
  assert.match(expected, /^(-?\d+ ){7}NOT_A_FRAME\n$/);
  assert.equal(run("node", "user.js"), expected);
});

test("through a bundler, for node and for a browser", async () => {
  await bundle("bundle.cjs", "cjs");
  assert.equal(run("node", "bundle.cjs"), expected);
  await bundle("bundle.js", "iife");
  assert.equal(await inChromium('<script src="bundle.js"></script>'), expected);
});

test("in a browser without a bundler", async () => {
  const map = '<script type="importmap">{ "imports": { "rlekit": "./node_modules/rlekit/dist/index.js" } }</script>';
  assert.equal(await inChromium(`${map}<script type="module" src="user.js"></script>`), expected);
});

test("the README's samples run, and pass as strict TypeScript", () => {
  const samples = [...readFileSync(here("../README.md"), "utf8").matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  assert.ok(samples.length > 0);
  samples.forEach((code, i) => {
    write(`sample${i}.js`, code);
    write(`sample${i}.ts`, code);
    run("node", `sample${i}.js`);
  });
  write("wrong.ts", 'import { fax } from "rlekit";\n// @ts-expect-error\nfax.encode(new Uint8Array(), { width: 8, coding: "g5" });');
  const sources = [...samples.keys()].map((i) => `sample${i}.ts`);
  run(here("../node_modules/.bin/tsc"), "--strict", "--noEmit", "--module", "nodenext", "wrong.ts", ...sources);
});
