// Prints a Markdown table. Names on the command line pick suites.
import { cpus } from "node:os";
import { cargoBench, finish } from "./harness.ts";
import { graphs, microstates, timeFrequency } from "./suites/dynamics.ts";
import { explorer } from "./suites/explorer.ts";
import { connectivity, ica, kernels } from "./suites/kernels.ts";
import { lessons } from "./suites/lessons.ts";
import {
  annotations,
  cohortMemory,
  dynamicsMemory,
  everything,
  hugeFile,
  longSignals,
  workerMemory,
} from "./suites/memory.ts";
import { cohort, cohortByStandard, released } from "./suites/cohort.ts";
import { recording, standard, start } from "./suites/page.ts";
import { reading } from "./suites/reading.ts";
import { scale } from "./suites/scale.ts";
import { sources } from "./suites/sources.ts";
import { variants } from "./suites/variants.ts";
import { day, viewer } from "./suites/viewer.ts";
import { wheel } from "./suites/wheel.ts";

const calibration = async (): Promise<void> => console.log(`\n${cargoBench("calibration")}`);
const findings = async (): Promise<void> => console.log(`\n${cargoBench("findings")}`);
const suites = {
  wheel,
  kernels,
  connectivity,
  ica,
  timeFrequency,
  microstates,
  graphs,
  sources,
  reading,
  start,
  recording,
  standard,
  viewer,
  day,
  explorer,
  lessons,
  workerMemory,
  hugeFile,
  cohortMemory,
  longSignals,
  dynamicsMemory,
  everything,
  annotations,
  cohort,
  cohortByStandard,
  released,
  scale,
  variants,
  calibration,
  findings,
};
const chosen = process.argv.slice(2);
try {
  const unknown = chosen.filter((name) => !(name in suites));
  if (unknown.length > 0) throw new Error(`No suite ${unknown.join()}. Choose from ${Object.keys(suites).join(", ")}.`);
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}\n\n| Work | Entrospect | Against | Result | Target |\n|---|---|---|---|---|`,
  );
  for (const [name, suite] of Object.entries(suites)) if (chosen.length === 0 || chosen.includes(name)) await suite();
} finally {
  await finish();
}
