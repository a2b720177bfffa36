// Writes dist/entrospect-VERSION.tgz from the page and its own wasm.
import { execSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import ts from "typescript";

const [entry, staged] = ["packages/npm/index.ts", "dist/npm"];
mkdirSync(staged, { recursive: true });
buildSync({ entryPoints: [entry], bundle: true, format: "esm", target: "es2022", outfile: `${staged}/index.js` });
writeFileSync(`${staged}/index.d.ts`, ts.transpileDeclaration(readFileSync(entry, "utf8"), {}).outputText);
copyFileSync("www/generated/entrospect_bg.wasm", `${staged}/entrospect.wasm`);
buildSync({ entryPoints: ["packages/npm/open.ts"], format: "esm", target: "es2022", outfile: `${staged}/open.js` });
copyFileSync("dist/entrospect.html", `${staged}/entrospect.html`);
copyFileSync("packages/npm/package.json", `${staged}/package.json`);
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE", "LICENSE-FREESURFER"])
  copyFileSync(licence, `${staged}/${licence}`);
execSync("npm pack --silent --pack-destination ..", { cwd: staged, stdio: "inherit" });
