// The npm package, the wheel, the workflow and the manual's examples, each used from outside the checkout.
import { execSync } from "node:child_process";
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, resolve } from "node:path";
import { expect, test } from "@playwright/test";

const TARGET = resolve(process.env.CARGO_TARGET_DIR ?? "target");
const ORACLE: number[] = JSON.parse(readFileSync("tests/expected/formats.json", "utf8")).fuzzy;
const SAMPLES = [0, 1, 2, 3].flatMap((channel) =>
  Array.from({ length: 600 }, (_, time) => ((time * time * (2 * channel + 3) + 17 * time * channel) % 401) - 200),
);
const packed = (folder: string, ending: string) =>
  resolve(folder, readdirSync(folder).find((name) => name.endsWith(ending)) ?? "");

let outside = "";
const shell = (command: string, input = "") => {
  const PATH = [`${TARGET}/debug`, `${TARGET}/tools/bin`, process.env.PATH].join(delimiter);
  return execSync(command, {
    cwd: outside,
    input,
    encoding: "utf8",
    stdio: "pipe",
    env: { ...process.env, PATH, PYTHONPATH: `${outside}/installed` },
  });
};
const expectOracle = (values: number[]) =>
  expect(ORACLE.map((wanted, channel) => Math.abs(values[channel] - wanted) < 1e-5)).toEqual([true, true, true, true]);

test.beforeAll(() => {
  outside = mkdtempSync(resolve(tmpdir(), "entrospect-"));
  shell(`npm init --yes && npm install --prefer-offline "${packed("dist", ".tgz")}"`);
  shell(`pip install --no-index --no-deps --target installed "${packed(`${TARGET}/wheels`, ".whl")}"`);
});
test.afterAll(() => rmSync(outside, { recursive: true }));

test("the npm package gives the oracle's values in Node and in a browser, and has types", async ({ page, context }) => {
  const call = `measure("fuzzy_entropy", { samples: ${JSON.stringify(SAMPLES)}, channels: 4, rate: 100 }, { m: 2 }).fuzzy_entropy`;
  const program = `import { measure } from "entrospect";\nconsole.log(JSON.stringify(Array.from(${call})));`;
  expectOracle(JSON.parse(shell("node --input-type=module", program)));
  expect(() => shell("node --input-type=module", program.replace("{ m: 2 }", "{ q: 2 }"))).toThrow(/unknown key “q”/);
  const typeCheck = (source: string) => {
    writeFileSync(`${outside}/use.mts`, source);
    shell(`"${resolve("node_modules/.bin/tsc")}" --strict --noEmit --module nodenext use.mts`);
  };
  typeCheck(program);
  expect(() => typeCheck(program.replace("rate: 100", 'rate: "100"'))).toThrow();

  await context.route("http://localhost/*", (route) => {
    const name = new URL(route.request().url()).pathname;
    return route.fulfill(
      name === "/" ? { contentType: "text/html", body: "" } : { path: `${outside}/node_modules/entrospect${name}` },
    );
  });
  await page.goto("http://localhost/");
  expectOracle(await page.evaluate(`import("/index.js").then(({ measure }) => Array.from(${call}))`));
});

test("the wheel gives the oracle's values, and lets other threads run", () => {
  const program = `
import json, threading, numpy as np, entrospect
samples = np.reshape(${JSON.stringify(SAMPLES)}, (4, 600))
values = entrospect.measure("fuzzy_entropy", samples, 100, m=np.int64(2))["fuzzy_entropy"]
matrix = entrospect.measure("coherence", np.stack([samples, samples[::-1]]), 100)["coherence.alpha"]

# With no switching by the clock, this thread runs again only if the other lets go of the interpreter.
import sys
sys.setswitchinterval(1000)
long, done = np.random.default_rng(1).normal(size=(1, 1, 20000)), []
worker = threading.Thread(target=lambda: done.append(entrospect._core.measure("fuzzy_entropy", long, 100, "{}")))
worker.start()
print(json.dumps([values.tolist(), matrix.shape, len(done)]))`;
  const [values, shape, finishedFirst] = JSON.parse(shell("python", program));
  expectOracle(values);
  expect([shape, finishedFirst]).toEqual([[4, 4], 0]);
});

test("npx opens the page that the package carries, and it works", async ({ page }) => {
  writeFileSync(`${outside}/browser`, '#!/bin/sh\nprintf %s "$1" > opening && mv opening opened', { mode: 0o755 });
  shell("BROWSER=./browser npx --offline entrospect");
  await expect.poll(() => existsSync(`${outside}/opened`)).toBe(true);
  await page.goto(readFileSync(`${outside}/opened`, "utf8"));
  await page.getByTestId("files").setInputFiles("tests/fixtures/signals.edf");
  await expect(page.getByTestId("download-features")).toBeEnabled();
});

test("Python runs a study, reads, cleans and measures arrays", () => {
  copyFileSync("tests/packages/test_python.py", `${outside}/test_python.py`);
  expect(shell("python -m pytest --quiet test_python.py || echo FAILED")).not.toContain("FAILED");
});

test("the Snakemake workflow gives the tables of one run, and repeats no finished job", () => {
  shell("entrospect simulate --out simulated --subjects 4 --seconds 10");
  const table = ["participant_id\tgroup"];
  for (const [index, group] of ["Control", "ADHD", "Control", "ADHD"].entries()) {
    mkdirSync(`${outside}/data set/sub-${index}/meg`, { recursive: true });
    copyFileSync(
      `${outside}/simulated/${group}/sim-0${index + 1}.edf`,
      `${outside}/data set/sub-${index}/meg/sub-${index}_task-rest_meg.edf`,
    );
    table.push(`sub-${index}\t${group}`);
  }
  writeFileSync(`${outside}/data set/participants.tsv`, table.join("\n"));
  cpSync("workflow", `${outside}/workflow`, { recursive: true });
  const snakemake = () => shell('snakemake --cores 2 --config "bids=data set" out=derived recipe=gomez-2013 2>&1');
  expect(snakemake()).toContain("5 of 5 steps");
  shell('entrospect run "data set" --recipe gomez-2013 --out whole');
  for (const name of ["features.csv", "statistics.csv"])
    expect(readFileSync(`${outside}/derived/group/${name}`, "utf8")).toBe(
      readFileSync(`${outside}/whole/${name}`, "utf8"),
    );
  for (const lost of ["group", "sub-2"]) rmSync(`${outside}/derived/${lost}`, { recursive: true });
  expect(snakemake()).toContain("2 of 2 steps");
});

test("MNE reads an anonymised EDF with unchanged samples and no subject", () => {
  const original = resolve("tests/fixtures/formats/mne.edf");
  shell(`entrospect export "${original}" --to anonymised.edf --anonymize`);
  const program = `
import json, mne
old, new = (mne.io.read_raw_edf(path, verbose="error") for path in (${JSON.stringify(original)}, "anonymised.edf"))
print(json.dumps([abs(old.get_data() - new.get_data()).max(), "Quixote" in str(dict(old.info["subject_info"])), "Quixote" in str(dict(new.info["subject_info"]))]))`;
  const [difference, ...isNamed] = JSON.parse(shell("python", program));
  expect([difference < 1e-15, isNamed]).toEqual([true, [true, false]]);
});

test("MNE finds a trigger channel's own codes in an exported EDF", () => {
  const program = `
import json, subprocess, mne, numpy as np
rows = np.zeros((2, 1000))
rows[0], rows[1, 100:900:100] = 1e-5 * np.sin(np.arange(1000)), [1, 2, 3, 4, 11, 12, 100, 40000]
mne.io.RawArray(rows, mne.create_info(["Cz", "Status"], 100, ["eeg", "stim"]), verbose="error").save("codes_raw.fif", verbose="error")
subprocess.run("entrospect export codes_raw.fif --to codes.edf".split(), check=True)
print(json.dumps(mne.find_events(mne.io.read_raw_edf("codes.edf", verbose="error"), verbose="error")[:, 2].tolist()))`;
  expect(JSON.parse(shell("python", program))).toEqual([1, 2, 3, 4, 11, 12, 100, 40000]);
});

test("MNE reads each export of a cleaned recording, and its samples give the values that were measured", () => {
  const formats = ["fif", "set", "vhdr", "edf"];
  shell(`python "${resolve("tests/packages/exports.py")}" make`);
  shell("entrospect run dirty_raw.fif --recipe standard --out measured");
  for (const format of formats)
    shell(`entrospect export dirty_raw.fif --recipe standard --to clean/${format}.${format}`);
  expect(shell(`python "${resolve("tests/packages/exports.py")}" ${formats.join(" ")}`).split(/\s+/, 4)).toEqual(
    formats,
  );
});

test("the manual's commands and examples run", () => {
  const runners = { sh: "bash -e", python: "python", js: "node --input-type=module" };
  const pages = [
    "README.md",
    ...["first-analysis", "outputs", "study-file", "clinical", "packages", "events", "microstates", "sources"].map(
      (name) => `docs/${name}.md`,
    ),
  ];
  const blocks = pages.flatMap((page) => [...readFileSync(page, "utf8").matchAll(/^```(sh|python|js)\n([^]*?)^```/gm)]);
  // Building and installing are what brought this test here.
  const examples = blocks.filter(([, , code]) => !/^(cargo|npm|pip) /m.test(code));
  expect(examples.length).toBeGreaterThan(6);
  for (const [, language, code] of examples) shell(runners[language], code);
});
