import type { JSX } from "preact";
import { chooseFiles, chooseFolder, RecipeChooser } from "../parts/Choosers.tsx";
import { startAgain } from "../state/adding.ts";
import { showResults } from "../state/navigation.ts";
import { view } from "../state/study.ts";
import { counted } from "./words.ts";

export function Toolbar(): JSX.Element {
  const { recordings, tasks } = view.value;
  return (
    <div class="row recordings-toolbar">
      <h2>{counted(recordings.length, "recording")}</h2>
      <button onClick={chooseFiles}>Add files</button>
      <button onClick={chooseFolder}>Add a folder</button>
      <button onClick={startAgain}>Start again</button>
      <span class="spacer" />
      <RecipeChooser />
      <button class="primary" disabled={tasks.length === 0} onClick={() => showResults()}>
        See results
      </button>
    </div>
  );
}
