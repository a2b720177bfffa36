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
  const [two, one] = await inTurn(3, run(few), run(few, 1));
  const tenfold = await run(many)();
  report(
    "Command line, gomez-2013, 1,210 recordings",
    duration(tenfold),
    `121 recordings, ${duration(two)}`,
    `${short(tenfold / two)}× the time`,
    "≤ 11×",
    tenfold <= 11 * two,
  );
  reportRatio("The 121 with two jobs", two, "one job", one, 1.8);
}
