// Packs the script, the styles, the worker and the wasm into one HTML file.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { licences } from "./licences.ts";

function bundled(entry: string, define: Record<string, string> = {}): string {
  const built = buildSync({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    write: false,
    define,
  });
  return built.outputFiles.map((file) => file.text).join("");
}

const allowed = (source: string): string => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

const style = bundled("www/styles/all.css");
const script = bundled("www/main.tsx", {
  LICENCES: JSON.stringify(licences()),
  FREESURFER_LICENCE: JSON.stringify(readFileSync("LICENSE-FREESURFER", "utf8")),
  WORKER_SOURCE: JSON.stringify(bundled("www/core/worker.ts")),
});
// In an attribute, which the browser parses fastest. The script would take far longer to hash and parse with this in it.
const core = gzipSync(readFileSync("www/generated/entrospect_bg.wasm"), { level: 9 }).toString("base64");
// Workers made from a blob inherit this policy.
const policy = [
  "default-src 'none'",
  `script-src ${allowed(script)} 'wasm-unsafe-eval'`,
  // The second is for the summary that the page prints in a frame.
  `style-src ${allowed(style)} ${allowed(readFileSync("src/report/report.css", "utf8"))}`,
  "worker-src blob:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

const page = readFileSync("index.html", "utf8")
  .replace("{{policy}}", policy)
  .replace("<!--style-->", () => `<style>${style}</style>`)
  .replace("<!--core-->", () => `<template id="core" data-gzip="${core}"></template>`)
  .replace("<!--script-->", () => `<script>${script}</script>`);
const path = process.argv[2] ?? "dist/entrospect.html";
mkdirSync(dirname(path), { recursive: true });
writeFileSync(path, page);
console.log(`${path}: ${(page.length / 1e6).toFixed(2)} MB`);
