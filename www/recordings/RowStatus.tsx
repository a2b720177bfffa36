import type { JSX } from "preact";
import type { RecordingView } from "../generated/entrospect.js";
import { showResults } from "../state/navigation.ts";
import { standingOf } from "./standing.ts";

export function RowStatus({ recording }: { recording: RecordingView }): JSX.Element {
  const { text, problem, finished, warnings } = standingOf(recording);
  if (problem) {
    return (
      <span class="failed" title={`${problem.cause}. ${problem.remedy}`}>
        {text}
      </span>
    );
  }
  if (finished === undefined) return <span class="quiet">{text}</span>;
  return (
    <button
      class="link"
      title={warnings?.join("\n")}
      onClick={() => showResults({ recording: recording.id, id: finished })}
    >
      {text}
    </button>
  );
}
