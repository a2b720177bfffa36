import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { test } from "node:test";
import ts from "typescript";

type Graph = Map<string, string[]>;

/** For each source file of the page, those that it imports, even if only for a type. */
function importsOfThePage(): Graph {
  const files = readdirSync("www", { recursive: true, encoding: "utf8" })
    .map((name) => posix.join("www", name.replaceAll("\\", "/")))
    .filter((path) => /\.tsx?$/.test(path) && !path.startsWith("www/generated/"));
  const imports = (path: string): string[] =>
    ts
      .preProcessFile(readFileSync(path, "utf8"))
      .importedFiles.map(({ fileName }) => posix.join(posix.dirname(path), fileName))
      .filter((imported) => files.includes(imported));
  return new Map(files.map((path) => [path, imports(path)]));
}

function findCircle(graph: Graph): string[] | undefined {
  const cleared = new Set<string>();
  const visit = (file: string, trail: string[]): string[] | undefined => {
    if (trail.includes(file)) return [...trail.slice(trail.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    const circle = (graph.get(file) ?? []).map((next) => visit(next, [...trail, file])).find(Boolean);
    cleared.add(file);
    return circle;
  };
  return [...graph.keys()].map((file) => visit(file, [])).find(Boolean);
}

test("no file of the page imports itself by way of others", () => {
  assert.equal(findCircle(importsOfThePage()), undefined);
});

test("a circle would be found", () => {
  const graph = importsOfThePage();
  graph.get("www/state/study.ts")?.push("www/state/runner.ts");
  assert.ok(findCircle(graph)?.includes("www/state/runner.ts"));
});

test("the core's side knows no state, and state knows nothing that is drawn", () => {
  const allowed: Record<string, string[]> = { core: ["core"], state: ["core", "state"] };
  const folderOf = (path: string): string => path.split("/")[1] ?? "";
  const wrong = [...importsOfThePage()].flatMap(([file, imports]) =>
    imports
      .filter((other) => allowed[folderOf(file)]?.includes(folderOf(other)) === false)
      .map((other) => [file, other]),
  );
  assert.deepEqual(wrong, []);
});
