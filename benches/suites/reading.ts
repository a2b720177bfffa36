// From a path until every sample has been read, natively.
import { resolve } from "node:path";
import { cargoBench, inTurn, peer, reportRatio, SCRATCH } from "../harness.ts";

export async function reading(): Promise<void> {
  await peer("save_for_reading", SCRATCH);
  for (const [file, work, peerName, least] of [
    ["read.edf", "Reading EDF natively, 64 channels, 10 min, 500 Hz", "MNE", 2],
    ["read.vhdr", "The same as BrainVision", "MNE", 2],
    ["read_raw.fif", "The same as FIF", "MNE", 2],
    ["triggers_raw.fif", "The same with a trigger channel, and its events", "MNE", 2],
    ["read.csv", "One minute of it as a table", "pandas", 1],
  ] as const) {
    const path = resolve(SCRATCH, file);
    const times = await inTurn(
      5,
      async () => Number(cargoBench("reading", path)),
      () => peer<number>("read_all", path),
    );
    reportRatio(work, times[0], peerName, times[1], least);
  }
}
