import start, { measureArrays } from "../../www/generated/entrospect.js";

const core = new URL("entrospect.wasm", import.meta.url);
// A variable, so that bundlers for the browser do not look for Node's module.
const files = "node:fs/promises";
await start({ module_or_path: core.protocol === "file:" ? (await import(files)).readFile(core) : core });

export interface Signals {
  /** By epoch, then by channel, then by time. */
  samples: Float64Array | Float32Array | number[];
  /** In hertz. */
  rate: number;
  channels?: number;
  epochs?: number;
}

/** The measure's keys in a recipe, such as `{ m: 2, r: 0.2 }`; or `bands` by their edges, `spectrum` and `seconds`. */
export type Settings = Record<
  string,
  number | string | boolean | number[] | string[] | Record<string, number | string | number[]>
>;

/**
 * A measure over the epochs, by output, such as `fuzzy_entropy` or `relative_power.alpha`. Each has a value for each
 * channel, or for a measure of pairs a square matrix row by row. NaN is a missing value.
 */
export function measure(
  kind: string,
  { samples, rate, channels = 1, epochs = 1 }: Signals,
  settings: Settings = {},
): Record<string, Float64Array> {
  const outputs: [string, Float64Array][] = measureArrays(
    kind,
    Float64Array.from(samples),
    epochs,
    channels,
    rate,
    JSON.stringify(settings),
  );
  return Object.fromEntries(outputs);
}
