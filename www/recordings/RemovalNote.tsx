import type { JSX } from "preact";
import { undo } from "../state/study.ts";
import type { Removal } from "./useRemoval.ts";

export function RemovalNote({ removal: { removed, dismiss } }: { removal: Removal }): JSX.Element {
  return (
    <div aria-live="polite">
      {removed !== undefined && (
        <div class="removal-note" data-testid="removal">
          <span>Removed {removed}.</span>
          <button onClick={undo}>Undo</button>
          <button class="link" aria-label="Dismiss" onClick={dismiss}>
            ✕
          </button>
        </div>
      )}
    </div>
  );
}
