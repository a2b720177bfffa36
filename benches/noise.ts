import { appendFileSync, mkdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";

/** Two groups of recordings at 128 Hz. */
export function writeCohort(folder: string, count: number, seconds = 60, channels = 19): string {
  rmSync(folder, { recursive: true, force: true });
  for (const group of ["cases", "controls"]) mkdirSync(resolve(folder, group), { recursive: true });
  for (let seed = 1; seed <= count; seed++)
    writeNoise(resolve(folder, seed % 2 ? "cases" : "controls", `${seed}.edf`), channels, 128, seconds, { seed });
  return folder;
}

/**
 * A plain EDF at `rate` of seeded brown noise. Past `filledSeconds` it is a hole, which takes no disk space. Its last
 * second is noise again, or the hole would be a padded tail, which is not analysed.
 */
export function writeNoise(
  path: string,
  channels: number,
  rate: number,
  seconds: number,
  { seed = 1, filledSeconds = seconds, names = [] as string[] } = {},
): string {
  const field = (width: number, value: string | number): string => String(value).padEnd(width);
  const each = (width: number, value: string | number): string => field(width, value).repeat(channels);
  const labels = Array.from({ length: channels }, (_, channel) => field(16, names[channel] ?? `E${channel + 1}`)).join(
    "",
  );
  const fixed =
    field(168, 0) +
    "01.01.8500.00.00" +
    field(52, 256 * (channels + 1)) +
    field(8, seconds) +
    field(8, 1) +
    field(4, channels);
  const ranges = [-3276, 3276, -32767, 32767].map((limit) => each(8, limit)).join("");
  writeFileSync(
    path,
    fixed + labels + each(80, "") + each(8, "uV") + ranges + each(80, "") + each(8, rate) + each(32, ""),
  );
  const [record, levels] = [new Int16Array(channels * rate), new Float64Array(channels)];
  for (let second = 0, state = seed; second < filledSeconds; second++) {
    for (let index = 0; index < record.length; index++) {
      const channel = Math.floor(index / rate);
      state = (state * 48271) % 2147483647;
      record[index] = levels[channel] = 0.95 * (levels[channel] ?? 0) + 400 * (state / 2147483647 - 0.5);
    }
    appendFileSync(path, new Uint8Array(record.buffer));
  }
  truncateSync(path, 256 * (channels + 1) + (seconds - 1) * record.byteLength);
  appendFileSync(path, new Uint8Array(record.buffer));
  return path;
}

/** Noise whose last channel is made EDF+ annotations, ten in each second and no two alike. */
export function writeAnnotated(path: string, count: number): string {
  const [channels, rate, seconds] = [3, 128, count / 10];
  const bytes = readFileSync(writeNoise(path, channels, rate, seconds));
  bytes.write("EDF+C", 192);
  bytes.write("EDF Annotations ", 256 + 16 * (channels - 1));
  for (let second = 0; second < seconds; second++) {
    const notes = Array.from({ length: 10 }, (_, tenth) => `+${second}.${tenth}\x14note ${10 * second + tenth}\x14\0`);
    const start = 256 * (channels + 1) + 2 * rate * (channels * (second + 1) - 1);
    bytes.write(`+${second}\x14\x14\0${notes.join("")}`.padEnd(2 * rate, "\0"), start, "latin1");
  }
  writeFileSync(path, bytes);
  return path;
}
