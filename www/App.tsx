import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Problems, Warnings } from "./parts/Notices.tsx";
import { Progress } from "./parts/Progress.tsx";
import { Shorter } from "./parts/Shorter.tsx";
import { Analysis } from "./screens/Analysis.tsx";
import { Clinical } from "./screens/Clinical.tsx";
import { Learn } from "./screens/Learn.tsx";
import { Privacy } from "./screens/Privacy.tsx";
import { Recordings } from "./screens/Recordings.tsx";
import { Results } from "./screens/Results.tsx";
import { Review } from "./screens/Review.tsx";
import { add } from "./state/adding.ts";
import { hasNotes } from "./state/clinical.ts";
import { prepare } from "./state/downloads.ts";
import { fromDrop, fromInput } from "./state/drops.ts";
import { saveFile } from "./state/exports.ts";
import { failures, held, measured } from "./state/results.ts";
import { currentResult, retry, tasks } from "./state/runner.ts";
import { isUnsaved, saveStudy } from "./state/saving.ts";
import { alerts, nameOf, recipeProblem, recordings, roster, screen, SCREENS, usesCodes } from "./state/study.ts";

const VIEWS = { Recordings, Review, Analysis, Results, Clinical, Learn, Privacy };

function take({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
  add(fromInput(input.files));
  // So that choosing the same file again is a change.
  input.value = "";
}

function Notices(): JSX.Element {
  // The Recordings screen asks for a missing rate itself.
  const failed = failures.value.filter(({ kind }) => kind !== "needs_rate" || screen.value !== "Recordings");
  const others = alerts.value.map((problem) =>
    usesCodes.value && problem.file ? { ...problem, file: "A file" } : problem,
  );
  const changed = recordings.value.filter(({ hasChanged }) => hasChanged).map(nameOf);
  return (
    <>
      <Problems problems={[...others, recipeProblem.value, roster.latest.value?.problem, ...failed]} />
      <Warnings
        warnings={changed.map((name) => `${name} has changed since the study was saved, so it is measured again.`)}
      />
      <Shorter />
      {tasks.value.some((task) => currentResult(task)?.problem?.kind === "crashed") && (
        <p>
          <button onClick={retry}>Try again</button>
        </p>
      )}
    </>
  );
}

export function App(): JSX.Element {
  const [isDraggedOver, setDraggedOver] = useState(false);
  useEffect(() => {
    onbeforeunload = (event) => void ((isUnsaved.value || hasNotes.value) && event.preventDefault());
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
        <button disabled={!held.value?.listed.length} onClick={() => prepare(saveStudy)}>
          Save study
        </button>
        <button data-testid="download-features" disabled={!measured.value} onClick={() => saveFile("features.csv")}>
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
      <footer>A research tool. It is not a medical device, and gives no diagnosis.</footer>
    </div>
  );
}
