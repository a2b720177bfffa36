// The command line from start to finish, on ten times the recordings and on twice the threads.
import { resolve } from "node:path";
import { commandLine, duration, inTurn, report, reportRatio, SCRATCH, short } from "../harness.ts";
import { writeCohort } from "../noise.ts";

/** The mean length of the real cohort's recordings. */
const SECONDS = 140;

export async function scale(): Promise<void> {
  const [few, many] = [121, 1210].map((count) => writeCohort(resolve(SCRATCH, `cohort-${count}`), count, SECONDS));
  const run =
    (folder = "", jobs = 2) =>
    async (): Promise<number> => {
      const start = performance.now();
      commandLine("run", folder, "--recipe", "gomez-2013", "--jobs", String(jobs), "--out", resolve(SCRATCH, "scale"));
      return (performance.now() - start) / 1000;
    };
  const [once] = await inTurn(3, run(few));
  const [tenfold, alone] = [await run(many)(), await run(many, 1)()];
  report(
    "Command line, gomez-2013, 1,210 recordings",
    duration(tenfold),
    `121 recordings, ${duration(once)}`,
    `${short(tenfold / once)}× the time`,
    "≤ 11×",
    tenfold <= 11 * once,
  );
  reportRatio("The 1,210 with two jobs", tenfold, "one job", alone, 1.8);
}
