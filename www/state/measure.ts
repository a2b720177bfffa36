// One task's work, on one worker or shared among several.
import { proxy } from "comlink";
import type { HeldOutcome, Job, Status, Task } from "../generated/entrospect.js";
import { sourceOf, view } from "./study.ts";
import { pool } from "./workers.ts";

interface Options {
  /** How many jobs to aim for. */
  parts: number;
  signal: AbortSignal;
  report: (share: number) => void;
}

export async function measure(task: Task, status: Status, { parts, signal, report }: Options): Promise<HeldOutcome> {
  if (!task.file) throw new Error("a task without a file was given work");
  const source = sourceOf(task.file);
  const { decisions } = task;
  const { toml } = view.value.recipe;
  const earlier = status.earlier?.detail;
  if (status.work === "restore" && earlier)
    return pool.run((core) => core.restore(source, toml, decisions, earlier), { signal });
  if (parts === 1) return pool.run((core) => core.whole(source, toml, decisions, earlier), { signal });

  const { cleaning, jobs } = await pool.run((core) => core.plan(source, toml, decisions, parts, earlier), { signal });
  const shares = jobs.map(() => 0);
  const run = (job: Job, index: number): Promise<Blob> => {
    const progressed = (share: number): void => {
      shares[index] = share;
      report(shares.reduce((sum, share) => sum + share) / shares.length);
    };
    return pool.run((core) => core.run(source, toml, cleaning, job, proxy(progressed)), { signal });
  };
  const pieces = await Promise.all(jobs.map(run));
  return pool.run((core) => core.assemble(source, toml, cleaning, pieces, earlier), { signal, urgent: true });
}
