#!/usr/bin/env node
// `npx entrospect`: opens the page in the browser that BROWSER names, or else in the system's own.
import { spawn } from "node:child_process";

const page = new URL("entrospect.html", import.meta.url).href;
const openers: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer" };

if (process.argv.length > 2) {
  console.error(
    "This only opens the page, where recordings are dropped. The command line comes with the Python wheel.",
  );
  process.exit(2);
}
console.log(`Opening ${page}\nIf nothing opens, give that address to Chrome, Edge or Firefox.`);
spawn(process.env.BROWSER ?? openers[process.platform] ?? "xdg-open", [page], { detached: true, stdio: "ignore" })
  .on("error", (error) => {
    console.error(`No browser could be started (${error.message}).`);
    process.exitCode = 1;
  })
  .unref();
