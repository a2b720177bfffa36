// What the user is told of the copy that the browser keeps.
import type { JSX } from "preact";
import { prepare } from "../state/downloads.ts";
import { isKeeping, keep, keptState, type KeptState, storeAnyway } from "../state/keeping.ts";
import { count } from "../state/words.ts";

export function keptInWords(kept: KeptState): string {
  switch (kept.is) {
    case "off":
    case "forgotten_by_another_tab":
      return "Nothing is stored.";
    case "storing":
      return "Saving…";
    case "stored": {
      if (kept.bytes === 0) return "No study is open, so only this choice is stored.";
      const lacking =
        kept.unmeasured > 0 ? `, as yet without the results of ${count(kept.unmeasured, "recording")}` : "";
      return `Stored: one study file of ${Math.ceil(kept.bytes / 1000)} kB${lacking}.`;
    }
    case "stored_by_another_tab":
      return "This tab's work is not stored. The browser holds another copy.";
    case "would_lose_results":
    case "failed":
      return "The latest work is not stored.";
  }
}

interface Obstacle {
  text: string;
  button: string;
  act: () => void;
}

function obstacleOf(kept: KeptState): Obstacle | undefined {
  const act = (): void => prepare(storeAnyway);
  if (kept.is === "forgotten_by_another_tab") {
    const text = "The study kept in this browser was forgotten in another tab, so this tab's work is no longer stored.";
    return { text, button: "Keep it again", act: keep };
  }
  if (kept.is === "stored_by_another_tab" && isKeeping.value) {
    const text =
      "Another tab has changed the study kept in this browser, so this tab's work is not stored. Reload to take up " +
      "the other tab's, or save this one as a file.";
    return { text, button: "Store this tab's in its place", act };
  }
  if (kept.is === "would_lose_results") {
    const text =
      `This change is not stored in the browser, since that would lose the results of ${count(kept.lost, "recording")}. ` +
      "Drop the recordings to measure them again, or undo the change.";
    return { text, button: "Store it without them", act };
  }
  if (kept.is === "failed") {
    const { file, cause, remedy } = kept.problem;
    return { text: `${file}: ${cause}. ${remedy}`, button: "Try storing again", act };
  }
  return undefined;
}

/** On every screen, since the user believes that their work is safe. */
export function NotKept(): JSX.Element | null {
  const obstacle = obstacleOf(keptState.value);
  if (!obstacle) return null;
  return (
    <p class="problem" role="alert">
      {obstacle.text} <button onClick={obstacle.act}>{obstacle.button}</button>
    </p>
  );
}
