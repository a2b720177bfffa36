import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Problems } from "./parts/Notices.tsx";
import { Progress } from "./parts/Progress.tsx";
import { Analysis } from "./screens/Analysis.tsx";
import { Learn } from "./screens/Learn.tsx";
import { Recordings } from "./screens/Recordings.tsx";
import { Results } from "./screens/Results.tsx";
import { Review } from "./screens/Review.tsx";
import { hasDecisions } from "./state/decisions.ts";
import { fromDrop, fromInput } from "./state/drops.ts";
import { add } from "./state/intake.ts";
import { failures, measured, saveTable } from "./state/results.ts";
import { alerts, recipeProblem, roster, screen, SCREENS } from "./state/study.ts";

const VIEWS = { Recordings, Review, Analysis, Results, Learn };

function take({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
  add(fromInput(input.files));
  // So that choosing the same file again is a change.
  input.value = "";
}

function Notices(): JSX.Element {
  // The Recordings screen asks for a missing rate itself.
  const failed = failures.value.filter(({ kind }) => kind !== "needs_rate" || screen.value !== "Recordings");
  return <Problems problems={[...alerts.value, recipeProblem.value, roster.latest.value?.problem, ...failed]} />;
}

export function App(): JSX.Element {
  const [isDraggedOver, setDraggedOver] = useState(false);
  useEffect(() => {
    onbeforeunload = (event) => void (hasDecisions() && event.preventDefault());
  }, []);
  const hover = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setDraggedOver(event.type === "dragover");
    if (event.type === "drop") add(fromDrop(event.dataTransfer));
  };
  const View = VIEWS[screen.value];
  return (
    <div class={isDraggedOver ? "app dragged-over" : "app"} onDragOver={hover} onDragLeave={hover} onDrop={hover}>
      <header>
        <h1>Entrospect</h1>
        <nav>
          {SCREENS.map((name) => (
            <button
              key={name}
              aria-current={screen.value === name ? "page" : undefined}
              onClick={() => (screen.value = name)}
            >
              {name}
            </button>
          ))}
        </nav>
        <span class="spacer" />
        <Progress />
        <button data-testid="download-features" disabled={!measured.value} onClick={() => saveTable("features.csv")}>
          ↓ features.csv
        </button>
        <input id="files" data-testid="files" type="file" multiple hidden onChange={take} />
        <input
          id="folder"
          data-testid="folder"
          type="file"
          hidden
          onChange={take}
          ref={(input) => input?.setAttribute("webkitdirectory", "")}
        />
      </header>
      <main>
        <div class="notices">
          <Notices />
        </div>
        <View />
      </main>
      <footer>A research tool. It gives no diagnosis.</footer>
    </div>
  );
}
