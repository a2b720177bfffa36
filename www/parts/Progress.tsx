import type { JSX } from "preact";
import { preparing } from "../state/downloads.ts";
import { isReading } from "../state/intake.ts";
import { isPaused, pending, progress, setPaused } from "../state/runner.ts";
import { tasks } from "../state/study.ts";

function timeLeft(share: number, startedAt: number): string {
  const seconds = (((performance.now() - startedAt) / 1000) * (1 - share)) / share;
  if (!(share > 0.02)) return "";
  return seconds < 90
    ? `, about ${Math.max(1, Math.round(seconds))} s left`
    : `, about ${Math.round(seconds / 60)} min left`;
}

export function Progress(): JSX.Element {
  const { startedAt, share } = progress.value;
  const total = tasks.value.length;
  const done = total > 1 ? `${total - pending.value} of ${total}` : `${Math.round(100 * share)}%`;
  let state: JSX.Element | undefined;
  if (isReading.value) {
    state = (
      <>
        <progress aria-label="Reading" /> Reading files
      </>
    );
  } else if (pending.value > 0 && isPaused.value) {
    state = (
      <>
        Cancelled at {done}. <button onClick={() => setPaused(false)}>Resume</button>
      </>
    );
  } else if (pending.value > 0) {
    state = (
      <>
        <progress aria-label="Measuring" value={share} /> {done}
        {timeLeft(share, startedAt)} <button onClick={() => setPaused(true)}>Cancel</button>
      </>
    );
  } else if (preparing.value > 0) {
    state = (
      <>
        <progress aria-label="Preparing" /> Preparing the file
      </>
    );
  }
  return (
    <div class="progress" data-testid="progress">
      {state}
    </div>
  );
}
