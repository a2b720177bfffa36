// The wheel's measures beside their fastest peers, on real epochs. wheel_kernels.py does the timing.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { COHORT, hasCohort, ONE_THREAD, PYTHON, SCRATCH } from "../harness.ts";

export async function wheel(): Promise<void> {
  if (!hasCohort()) return;
  const built = resolve("dist", readdirSync("dist").find((name) => name.endsWith(".whl")) ?? "no wheel was built");
  const PYTHONPATH = resolve(SCRATCH, "wheel");
  execFileSync(PYTHON, ["-m", "pip", "install", "--quiet", "--no-deps", "--upgrade", "--target", PYTHONPATH, built]);
  execFileSync(PYTHON, ["benches/wheel_kernels.py", resolve(COHORT, "../eyes-open-closed/S001R02.edf")], {
    env: { ...process.env, ...ONE_THREAD, PYTHONPATH },
    stdio: "inherit",
  });
}
