import type { Problem } from "../generated/entrospect.js";

/** The core throws these as plain objects. Anything else that is thrown is a crash. */
const isProblem = (thrown: unknown): thrown is Problem =>
  typeof thrown === "object" && thrown !== null && "remedy" in thrown;

/** Whatever was thrown, as something to tell the user. */
export function asProblem(thrown: unknown, file: string | null = null): Problem {
  if (isProblem(thrown)) return { ...thrown, file: file ?? thrown.file };
  return {
    file,
    cause: `the computation stopped unexpectedly (${thrown instanceof Error ? thrown.message : String(thrown)})`,
    remedy: "It may have run out of memory. Try fewer channels or workers, or use the command line.",
    kind: "crashed",
  };
}

/** A problem that the page finds itself. */
export const badInput = (cause: string, remedy: string, file: string | null = null): Problem => ({
  file,
  cause,
  remedy,
  kind: "bad_input",
});
