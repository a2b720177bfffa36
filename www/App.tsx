import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Code } from "./generated/entrospect.js";
import { DropZone, LeftOutOfFolder } from "./parts/DropZone.tsx";
import { History, Undone } from "./parts/History.tsx";
import { NotKept } from "./parts/Kept.tsx";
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
import { alerts, dismissAlerts } from "./state/alerts.ts";
import { prepare } from "./state/downloads.ts";
import { saveFile } from "./state/exports.ts";
import { isAtRisk } from "./state/keeping.ts";
import { screen, SCREENS } from "./state/navigation.ts";
import { draft } from "./state/notes.ts";
import { recipeProblem } from "./state/recipe.ts";
import { failures, isAtRest, measured } from "./state/results.ts";
import { hasCrashed, retry } from "./state/runner.ts";
import { isSaveWaiting, saveStudy } from "./state/saving.ts";
import { masked, view } from "./state/study.ts";

const VIEWS = { Recordings, Review, Analysis, Results, Clinical, Learn, Privacy };

/** These say what a drop did, which may have led to another screen. */
const OF_A_DROP: Code["code"][] = ["changed", "closed", "recipe_taken", "earlier_rate", "earlier_channel_names"];

function Notices(): JSX.Element {
  // The Recordings screen asks for a missing rate itself.
  const failed = failures.value.filter(({ kind }) => kind !== "needs_rate" || screen.value !== "Recordings");
  // It shows every notice too.
  const told = screen.value === "Recordings" ? [] : OF_A_DROP;
  const notices = view.value.notices.filter(({ about }) => told.includes(about.code));
  return (
    <>
      <Problems problems={[...alerts.value.map(masked), masked(recipeProblem.value), ...failed]} />
      {alerts.value.length > 0 && (
        <p>
          <button class="link" onClick={dismissAlerts}>
            Clear {alerts.value.length > 1 ? "these messages" : "this message"}
          </button>
        </p>
      )}
      <NotKept />
      <Warnings warnings={notices.map(({ text }) => text)} />
      <Shorter />
      {hasCrashed.value && (
        <p>
          <button onClick={retry}>Try again</button>
        </p>
      )}
      {isSaveWaiting.value && !isAtRest.value && (
        <p class="warnings" role="status">
          The study will be saved when the run ends.{" "}
          <button onClick={() => (isSaveWaiting.value = false)}>Save what there is now</button>
        </p>
      )}
    </>
  );
}

export function App(): JSX.Element {
  useEffect(() => {
    onbeforeunload = (event) => void ((isAtRisk.value || draft.value) && event.preventDefault());
  }, []);
  // A screen opens at its top, however far down the last one was.
  useEffect(() => screen.subscribe(() => scrollTo(0, 0)), []);
  const View = VIEWS[screen.value];
  return (
    <DropZone>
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
        <div class="activity">
          <Undone />
          <Progress />
        </div>
        <History />
        <button disabled={view.value.recordings.length === 0 || isSaveWaiting.value} onClick={() => prepare(saveStudy)}>
          Save study
        </button>
        <button data-testid="download-features" disabled={!measured.value} onClick={() => saveFile("features.csv")}>
          ↓ features.csv
        </button>
      </header>
      <main>
        <div class="notices">
          <Notices />
        </div>
        {screen.value === "Recordings" && <LeftOutOfFolder />}
        <View />
      </main>
      <footer>A research tool. It is not a medical device, and gives no diagnosis.</footer>
    </DropZone>
  );
}
