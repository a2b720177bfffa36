// The libraries that end up in the page, each with its version and licence.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

export function licences(): string[][] {
  const words =
    "tree --locked --no-default-features --target wasm32-unknown-unknown --edges normal,no-proc-macro --prefix none --format {p}|{l}";
  const tree = execFileSync(process.env.CARGO ?? "cargo", words.split(" "), { encoding: "utf8" });
  const crates = [...tree.matchAll(/^(\S+) v(\S+)\|(.*?)( \(\*\))?\r?$/gm)].map((found) => found.slice(1, 4));
  const locked: Record<string, { version: string; license: string; dev?: boolean }> = JSON.parse(
    readFileSync("package-lock.json", "utf8"),
  ).packages;
  const packages = Object.entries(locked)
    .filter(([path, { dev }]) => path !== "" && !dev)
    .map(([path, { version, license }]) => [path.replace("node_modules/", ""), version, license]);
  return [...new Map([...crates, ...packages].map((row) => [row.join(), row])).values()].sort();
}
