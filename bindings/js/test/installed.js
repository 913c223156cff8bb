// The packed file, installed in a project of its own and served to Chromium.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";
import { dist, scratch } from "../scripts/native.js";

const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url)));
export const project = scratch();
export const run = (program, ...args) => execFileSync(program, args, { cwd: project, encoding: "utf8" });

writeFileSync(join(project, "package.json"), '{ "type": "module", "private": true }');
run("npm", "install", "--prefix", project, "--offline", "--no-audit", "--no-fund", join(dist, `rlekit-${version}.tgz`));

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const server = createServer((request, response) => {
  const path = join(project, new URL(request.url, "http://localhost").pathname);
  if (extname(path) in TYPES && existsSync(path)) response.setHeader("content-type", TYPES[extname(path)]).end(readFileSync(path));
  else response.writeHead(404).end();
}).unref();
await once(server.listen(0, "127.0.0.1"), "listening");

const executablePath = process.env.CHROMIUM ?? process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
if (!executablePath) throw new Error("install chromium, or set CHROMIUM to its path");
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
after(() => browser.close());

/** Opens a file of the project. The page's errors are collected in `errors`. */
export async function open(path) {
  const [page, errors] = [await browser.newPage({ viewport: { width: 1200, height: 900 } }), []];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  await page.goto(`http://127.0.0.1:${server.address().port}/${path}`);
  return { page, errors };
}
