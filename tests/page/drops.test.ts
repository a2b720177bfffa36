import assert from "node:assert/strict";
import { test } from "node:test";
import { type Drop, fromDrop, fromInput } from "../../www/state/drops.ts";

/** A file is `null`. */
type Tree = { [name: string]: Tree | null };
const fileNamed = (name: string): File => new File([name], name);

function entry(name: string, tree: Tree | null, isListed: boolean): object {
  const createReader = (): object => {
    const left = Object.entries(tree ?? {}).map(([name, child]) => entry(name, child, true));
    return {
      readEntries: (got: (entries: object[]) => void, failed: () => void) =>
        isListed ? got(left.splice(0, 100)) : failed(),
    };
  };
  const file = (got: (file: File) => void): void => got(fileNamed(name));
  return { name, isFile: !tree, isDirectory: Boolean(tree), createReader, file };
}

function handle(name: string, tree: Tree | null): object {
  const values = (): object[] => Object.entries(tree ?? {}).map(([name, child]) => handle(name, child));
  return { name, kind: tree ? "directory" : "file", values, getFile: async () => fileNamed(name) };
}

function dropped(items: [string, Tree | null][], { entries = true, handles = true } = {}): Promise<Drop> {
  const item = ([name, tree]: [string, Tree | null]): object => ({
    kind: "file",
    webkitGetAsEntry: () => entry(name, tree, entries),
    getAsFile: () => fileNamed(name),
    getAsFileSystemHandle: async () => (handles ? handle(name, tree) : null),
  });
  return fromDrop({ items: items.map(item) } as unknown as DataTransfer);
}

const pathsOf = ({ batches }: Drop): string[][] => batches.map((files) => files.map(({ path }) => path));

test("a folder is walked to any depth, and beyond the first hundred entries", async () => {
  const many = Object.fromEntries(Array.from({ length: 250 }, (_, index) => [`${index}.edf`, null]));
  const drop = await dropped([["study", { many, "1@10:30": { run: { config: null } } }]]);
  assert.equal(pathsOf(drop)[0]?.length, 251);
  assert.equal(pathsOf(drop)[0]?.at(-1), "study/1@10:30/run/config");
  assert.equal(drop.listedBy, "entries");
});

test("handles serve where entries cannot be listed, and the drop says so", async () => {
  const drop = await dropped([["study", { a: { "rest.edf": null } }]], { entries: false });
  assert.deepEqual([pathsOf(drop), drop.listedBy], [[["study/a/rest.edf"]], "handles"]);
});

test("a folder that cannot be listed is named, and the rest of the drop arrives", async () => {
  const drop = await dropped(
    [
      ["study", { "a.edf": null }],
      ["b.edf", null],
    ],
    { entries: false, handles: false },
  );
  assert.deepEqual([pathsOf(drop), drop.problems?.map(({ file }) => file)], [[["b.edf"]], ["study"]]);
});

test("two folders or files of one name in one drop are kept apart", async () => {
  const eeg: [string, Tree] = ["eeg", { "rest.edf": null }];
  assert.deepEqual(pathsOf(await dropped([eeg, eeg, ["a.edf", null]])), [["eeg/rest.edf", "a.edf"], ["eeg/rest.edf"]]);
  assert.deepEqual(pathsOf(fromInput(["rest.edf", "rest.edf"].map(fileNamed))), [["rest.edf"], ["rest.edf"]]);
});
