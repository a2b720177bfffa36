// The whole page as a target for files, its two file inputs, and what the browser may have left out of a folder.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { add, lastListedBy } from "../state/adding.ts";
import { fromDrop, fromInput, isOneFolder } from "../state/drops.ts";
import { chooseFiles, chooseFolder } from "./Choosers.tsx";

const IS_CHROMIUM = navigator.userAgent.includes("Chrome/");
/** There only the folder input lists every name (see drops.ts), so it covers the page during a drag. */
const NEEDS_INPUT = IS_CHROMIUM && location.protocol === "file:";

function take({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
  void add(fromInput(Array.from(input.files ?? [])));
  // So that choosing the same file again is a change.
  input.value = "";
}

export function DropZone({ children }: { children: ComponentChildren }): JSX.Element {
  const [isDraggedOver, setDraggedOver] = useState(false);
  const isOnInput = ({ target }: Event): boolean => target instanceof HTMLInputElement && target.id === "folder";
  const hover = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    // The input takes a drop only if it was left to accept the drag itself, and it accepts only one thing.
    if (!isOnInput(event) || event.dataTransfer.items.length !== 1) event.preventDefault();
    setDraggedOver(true);
  };
  const leave = (event: DragEvent): void => {
    if (isOnInput(event) || !NEEDS_INPUT) setDraggedOver(false);
  };
  const drop = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    // The input must still be there when the browser hands it the folder, which is just after this event.
    setTimeout(() => setDraggedOver(false));
    if (isOnInput(event) && isOneFolder(event.dataTransfer)) {
      lastListedBy.value = "entries";
      return;
    }
    event.preventDefault();
    void add(fromDrop(event.dataTransfer));
  };
  return (
    <div
      class={isDraggedOver ? "app dragged-over" : "app"}
      onDragEnter={hover}
      onDragOver={hover}
      onDragLeave={leave}
      onDrop={drop}
    >
      {children}
      <input id="files" data-testid="files" type="file" multiple hidden onChange={take} />
      <input
        id="folder"
        data-testid="folder"
        type="file"
        hidden={!(isDraggedOver && NEEDS_INPUT)}
        onChange={take}
        // A pointer moves over it only if the end of a drag went unnoticed.
        onPointerMove={() => setDraggedOver(false)}
        ref={(input) => input?.setAttribute("webkitdirectory", "")}
      />
    </div>
  );
}

/** The page cannot tell whether anything was left out, so it says what may have been. */
export function LeftOutOfFolder(): JSX.Element | null {
  if (!IS_CHROMIUM || !lastListedBy.value) return null;
  const links = (
    <>
      This browser leaves symbolic links out of a folder. If recordings are missing, pick the links themselves with{" "}
      <button class="link" onClick={chooseFiles}>
        the file chooser
      </button>
      , or drop a zip of the folder.
    </>
  );
  if (lastListedBy.value === "entries") return <p class="quiet">{links}</p>;
  return (
    <p class="warnings" role="status">
      When a folder is dropped with other things, this browser leaves out what has a colon in its name, as in a 4D
      database. To get those, drop the folder alone or use{" "}
      <button class="link" onClick={chooseFolder}>
        the folder chooser
      </button>
      . {links}
    </p>
  );
}
