// This imports nothing from www/state, since main.tsx also uses it to say that the core could not start.
import type { JSX } from "preact";
import type { Problem } from "../generated/entrospect.js";

const MOST_FILES = 4;

/** Problems with one cause are told once. */
export function Problems({ problems }: { problems: (Problem | null | undefined)[] }): JSX.Element {
  const files = new Map<string, string[]>();
  for (const problem of problems.filter((problem) => problem !== undefined && problem !== null)) {
    const message = `${problem.cause}. ${problem.remedy}`;
    files.set(message, [...(files.get(message) ?? []), ...(problem.file === null ? [] : [problem.file])]);
  }
  const named = (names: string[]): string =>
    names.slice(0, MOST_FILES).join(", ") + (names.length > MOST_FILES ? ` and ${names.length - MOST_FILES} more` : "");
  return (
    <>
      {[...files].map(([message, names]) => (
        <p key={message} class="problem" role="alert">
          {names.length > 0 && <strong>{named(names)}: </strong>}
          {message}
        </p>
      ))}
    </>
  );
}

export function Warnings({ warnings }: { warnings: string[] }): JSX.Element | null {
  if (warnings.length === 0) return null;
  return (
    <ul class="warnings">
      {warnings.map((warning) => (
        <li key={warning}>{warning}</li>
      ))}
    </ul>
  );
}
