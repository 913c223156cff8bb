// generate.js RLEKIT.WASM: writes src/generated from the C header and the built module, so that no
// number or layout is typed twice and tsc checks each call against its C prototype.
import { execSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const header = readFileSync(new URL("../../../include/rlekit.h", import.meta.url), "utf8");
const declarations = execSync(`${process.env.CC ?? "cc"} -E -P -`, {
  input: header.replace(/^#include.*/gm, ""),
  encoding: "utf8",
});

/** @param {string} declaration */
const nameIn = (declaration) => declaration.trim().replace(/^.*\W/s, "");

const constants = [...header.matchAll(/^#define (RLEKIT_\w+) (\d+|0x[\dA-F]+|\(1 << \d+\))$/gm)].map(
  ([, name, value]) => `export const ${name} = ${value};`,
);

// In wasm32 each of these fields takes four bytes. Other structs are opaque state.
const structs = [...declarations.matchAll(/struct (\w+) \{([^}]*);\s*\}/g)]
  .map(([, name, body]) => ({ name, fields: body.split(";") }))
  .filter(({ fields }) => fields.every((field) => /^\s*(size_t|u?int32_t|float) \w+$/.test(field)))
  .map(({ name, fields }) => `export const ${name} = ${JSON.stringify(fields.map(nameIn))} as const;`);

const functions = [...declarations.matchAll(/(rlekit_\w+)\(([^)]*)\);/g)].map(([, name, list]) => {
  const parameters = list === "void" ? [] : list.split(",");
  const typed = parameters.map((each) => `${nameIn(each)}: ${/int64_t \w/.test(each) ? "bigint" : "number"}`);
  return `  ${name}: (${typed.join(", ")}) => number;`;
});

const folder = new URL("../src/generated/", import.meta.url);
const wasm = readFileSync(process.argv[2]).toString("base64");
mkdirSync(folder, { recursive: true });
writeFileSync(
  new URL("wasm.ts", folder),
  `import { fromBase64 } from "../base64.js";\nexport const wasm = (): Uint8Array<ArrayBuffer> => fromBase64("${wasm}");\n`,
);
writeFileSync(
  new URL("header.ts", folder),
  [...constants, ...structs, "export interface Functions {", ...functions, "}\n"].join("\n"),
);
