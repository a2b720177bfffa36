// The recording under review, the way on to the next, and what the reviewer concludes.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Problem, Task } from "../generated/entrospect.js";
import { useKeys } from "../parts/keys.ts";
import { Problems } from "../parts/Notices.tsx";
import { markReviewed, neighbour, queue, reviewOf, showReview, step } from "../state/queue.ts";
import { edit, quality, view } from "../state/study.ts";
import { count } from "../state/words.ts";

function Exclusion({ task, close }: { task: Task; close: () => void }): JSX.Element {
  const [reason, setReason] = useState("");
  const [problem, setProblem] = useState<Problem>();
  const submit = (event: Event): void => {
    event.preventDefault();
    const refusal = edit({ edit: "exclude", recording: task.recording, reason });
    if (refusal) setProblem(refusal);
    else close();
  };
  return (
    <form class="card asking" onSubmit={submit} onKeyDown={({ key }) => key === "Escape" && close()}>
      <div class="row bottom">
        <label class="field wide">
          <span>Why is it left out of the results? The report gives your words, so name nobody.</span>
          <input
            aria-label="Reason"
            ref={(box) => void (reason === "" && box?.focus())}
            value={reason}
            onInput={(event) => setReason(event.currentTarget.value)}
          />
        </label>
        <button class="primary">Exclude</button>
        <button type="button" onClick={close}>
          Cancel
        </button>
      </div>
      <Problems problems={[problem]} />
    </form>
  );
}

function Stepper({ task }: { task: Task }): JSX.Element {
  const flags = new Map(quality.value.map(({ task, flags }) => [task, flags.length]));
  const standing = (own: Task): string => {
    const [{ is_reviewed, excluded }, raised] = [reviewOf(own), flags.get(own.id) ?? 0];
    const marks = [raised > 0 && count(raised, "flag"), excluded !== null ? "excluded" : is_reviewed && "reviewed"];
    return marks.some(Boolean) ? ` (${marks.filter(Boolean).join(", ")})` : "";
  };
  const { recordings } = view.value;
  return (
    <>
      <button disabled={!neighbour(-1)} onClick={() => step(-1)}>
        ← Previous
      </button>
      <select
        aria-label="Show"
        value={task.id}
        onChange={(event) => showReview(queue.value[event.currentTarget.selectedIndex])}
      >
        {queue.value.map((own) => (
          <option key={own.id} value={own.id}>
            {own.member.recording + standing(own)}
          </option>
        ))}
      </select>
      <button disabled={!neighbour(1)} onClick={() => step(1)}>
        Next →
      </button>
      <span class="quiet">
        {queue.value.findIndex(({ id }) => id === task.id) + 1} of {queue.value.length}, worst first;{" "}
        {recordings.filter(({ review }) => review.is_reviewed).length} reviewed
      </span>
    </>
  );
}

export function Queue({ task }: { task: Task }): JSX.Element {
  const [askedFor, setAskedFor] = useState<Task["id"]>();
  const { is_reviewed, excluded } = reviewOf(task);
  useKeys(({ key }) => {
    const acts: Record<string, () => void> = {
      j: () => step(1),
      k: () => step(-1),
      r: () => markReviewed(task, !is_reviewed),
    };
    acts[key.toLowerCase()]?.();
    return key.toLowerCase() in acts;
  });
  return (
    <>
      <div class="row">
        <h2>{task.member.recording}</h2>
        <span class="spacer" />
        {queue.value.length > 1 && <Stepper task={task} />}
        <label>
          <input type="checkbox" checked={is_reviewed} onChange={() => markReviewed(task, !is_reviewed)} /> Reviewed
        </label>
        {excluded === null && view.value.recordings.length > 1 && (
          <button onClick={() => setAskedFor(task.id)}>Exclude…</button>
        )}
      </div>
      {askedFor === task.id && excluded === null && <Exclusion task={task} close={() => setAskedFor(undefined)} />}
      {excluded !== null && (
        <p class="problem" role="status">
          <strong>Excluded from the results:</strong> {excluded}{" "}
          <button onClick={() => edit({ edit: "exclude", recording: task.recording, reason: null })}>
            Include it again
          </button>
        </p>
      )}
    </>
  );
}
