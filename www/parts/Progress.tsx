import type { JSX } from "preact";
import { preparing } from "../state/downloads.ts";
import { isReading } from "../state/intake.ts";
import { isFitting } from "../state/microstates.ts";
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
  const isMeasuring = !isReading.value && pending.value > 0;
  const isStopped = isMeasuring && isPaused.value;
  let bar: JSX.Element | undefined;
  let words = "";
  if (isReading.value) {
    bar = <progress aria-label="Reading" />;
    words = "Reading files";
  } else if (isStopped) {
    words = `Cancelled at ${done}.`;
  } else if (isMeasuring) {
    bar = <progress aria-label="Measuring" value={share} />;
    words = done + timeLeft(share, startedAt);
  } else if (isFitting.value) {
    bar = <progress aria-label="Fitting" />;
    words = "Fitting the microstates";
  } else if (preparing.value > 0) {
    bar = <progress aria-label="Preparing" />;
    words = "Preparing the file";
  }
  return (
    <div class="progress" data-testid="progress">
      {bar}
      {words && <span>{words}</span>}
      {isMeasuring && <button onClick={() => setPaused(!isStopped)}>{isStopped ? "Resume" : "Cancel"}</button>}
    </div>
  );
}
