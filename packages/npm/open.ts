#!/usr/bin/env node
// `npx entrospect`: opens the page in the browser that BROWSER names, or else in the system's own.
import open from "open";

const page = new URL("entrospect.html", import.meta.url).href;
const name = process.env.BROWSER;

if (process.argv.length > 2) {
  console.error(
    "This only opens the page, where recordings are dropped. The command line comes with the Python wheel.",
  );
  process.exit(2);
}
console.log(`Opening ${page}\nIf nothing opens, give that address to Chrome, Edge or Firefox.`);
await open(page, name ? { app: { name } } : {}).catch((error: unknown) => {
  console.error(`No browser could be started (${String(error)}).`);
  process.exitCode = 1;
});
