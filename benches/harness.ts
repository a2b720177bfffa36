// What the benchmarks share: the page in Chromium, the Python peers on one thread, and the table of results.
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { chromium, type JSHandle, type Page, type Worker } from "@playwright/test";
import type * as Wasm from "../www/generated/entrospect.js";

declare global {
  /** Inside the page's workers. */
  const wasm: typeof Wasm;
  const memory: WebAssembly.Memory;
}

export interface Timed {
  seconds: number;
  values: number[];
}

export const PROGRAM = resolve(process.env.CARGO_TARGET_DIR ?? "target", "release/entrospect");
export const SCRATCH = resolve(process.env.CARGO_TARGET_DIR ?? "target", "bench");
/** The first release's page, which `cargo xtask bench` builds. */
export const RELEASED_PAGE = resolve(process.env.CARGO_TARGET_DIR ?? "target", "released/dist/entrospect.html");
export const CORES = availableParallelism();
export const COHORT = resolve("../shared/data/cohorts/adhd-eeg");
mkdirSync(SCRATCH, { recursive: true });

export const PYTHON = process.env.ENTROSPECT_PYTHON ?? "python3";
export const ONE_THREAD = Object.fromEntries(
  ["OMP", "OPENBLAS", "MKL", "NUMBA"].map((name) => [`${name}_NUM_THREADS`, "1"]),
);
const python = spawn(PYTHON, ["benches/peers.py"], {
  env: { ...process.env, ...ONE_THREAD },
  stdio: ["pipe", "pipe", "inherit"],
});
const answers = createInterface({ input: python.stdout })[Symbol.asyncIterator]();
const browser = await chromium.launch({ executablePath: process.env.ENTROSPECT_BROWSER });

export async function peer<T>(name: string, ...values: unknown[]): Promise<T> {
  python.stdin.write(`${JSON.stringify([name, ...values])}\n`);
  return JSON.parse((await answers.next()).value);
}

// Its imports keep a core busy for many seconds, which would count against whatever is timed first.
await peer("ready");

export async function finish(): Promise<void> {
  python.stdin.end();
  await browser.close();
}

export async function chooseRecipe(page: Page, name: string): Promise<void> {
  await page.locator("nav").getByRole("button", { name: "Analysis" }).click();
  await page.locator(`.recipe-card input[value="${name}"]`).check();
  await page.locator("nav").getByRole("button", { name: "Recordings" }).click();
}

/** The page has the recipe `overview`, which does no more than the peers do. */
export async function withPage<T>(workers: number, use: (page: Page, worker: Worker) => Promise<T>): Promise<T> {
  return withFreshPage(workers, async (page, worker) => {
    await chooseRecipe(page, "overview");
    return use(page, worker);
  });
}

export async function withFreshPage<T>(
  workers: number,
  use: (page: Page, worker: Worker) => Promise<T>,
  file = "dist/entrospect.html",
): Promise<T> {
  const page = await browser.newPage({ viewport: { width: 1360, height: 900 } });
  page.setDefaultTimeout(900_000);
  await page.goto(`${pathToFileURL(file)}?workers=${workers}`);
  const worker = page.workers()[0] ?? (await page.waitForEvent("worker"));
  while (!(await worker.evaluate(() => "wasm" in self))) await page.waitForTimeout(20);
  return use(page, worker).finally(() => page.close());
}

/** `simulated()` as a worker's stand-in for a blob, which spares the trips to the browser that a peer does not make. */
export function simulatedInMemory(worker: Worker): Promise<JSHandle<Blob>> {
  return worker.evaluateHandle(() => {
    const { bytes } = wasm.simulatedRecording(0, 300);
    const reader = (self as unknown as { FileReaderSync: { prototype: { readAsArrayBuffer(from: unknown): unknown } } })
      .FileReaderSync.prototype;
    const read = reader.readAsArrayBuffer;
    reader.readAsArrayBuffer = function (from) {
      return from instanceof ArrayBuffer ? from : read.call(this, from);
    };
    return { size: bytes.length, slice: bytes.buffer.slice.bind(bytes.buffer) } as unknown as Blob;
  });
}

/** The seconds that a recipe's jobs take on such a file: decoding, filtering and measuring. It does one of `shares`. */
export function secondsForJobs(
  file: JSHandle<Blob>,
  recipe: string,
  { share = 0, shares = 1, events = [] as Wasm.Annotation[] } = {},
): Promise<number> {
  return file.evaluate(
    (file, [recipe, share, shares, annotations]) => {
      const named = { recording: 0, shelf: 0, path: "a", parts: [], content: "", annotations };
      const opened = new wasm.FileStore(["a"], [file]).open(named, {});
      const { cleaning, jobs } = opened.plan(recipe, {}, undefined, shares);
      const start = performance.now();
      for (const job of jobs.filter((_, index) => index % shares === share)) opened.run(recipe, cleaning, job, Number);
      opened.free();
      return (performance.now() - start) / 1000;
    },
    [recipe, share, shares, events] as const,
  );
}

export const commandLine = (...words: string[]): string =>
  execFileSync(PROGRAM, words, { encoding: "utf8", stdio: "pipe" });
export const cargoBench = (name: string, input = ""): string =>
  execFileSync("cargo", ["bench", "--quiet", "--bench", name], { encoding: "utf8", input });

/** Five minutes of 148 simulated magnetometers. */
export function simulated(): string {
  commandLine("simulate", "--out", SCRATCH, "--subjects", "1");
  return resolve(SCRATCH, "Control/sim-01.edf");
}

export function hasCohort(): boolean {
  if (!existsSync(COHORT)) console.log(`Skipped: no real cohort at ${COHORT}.`);
  return existsSync(COHORT);
}

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
export const short = (value: number): string => String(Number(value.toPrecision(3)));
export const duration = (seconds: number): string =>
  seconds < 1 ? `${short(seconds * 1000)} ms` : `${short(seconds)} s`;

export function report(
  work: string,
  ours: string,
  against: string,
  result: string,
  target: string,
  isMet: boolean,
): void {
  console.log(`| ${[work, ours, against, result, target + (isMet ? "" : " **missed**")].join(" | ")} |`);
}

export function reportRatio(work: string, ours: number, peerName: string, theirs: number, least: number): void {
  report(
    work,
    duration(ours),
    `${peerName}, ${duration(theirs)}`,
    `${short(theirs / ours)}×`,
    `≥ ${least}×`,
    theirs / ours >= least,
  );
}

/** Takes the sides in turn, so that they share the machine's moods. The first round only warms up; gives the medians. */
export async function inTurn<const T extends (() => Promise<number>)[]>(
  rounds: number,
  ...sides: T
): Promise<{ [K in keyof T]: number }> {
  const times = sides.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, side] of sides.entries()) times[index]?.push(await side());
  }
  return times.map((own) => median(own.slice(1))) as { [K in keyof T]: number };
}
