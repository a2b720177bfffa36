import type { JSX } from "preact";
import type { Width } from "../generated/entrospect.js";
import { figureWidth, save } from "../state/downloads.ts";
import { saveFile, saveWorkbook } from "../state/exports.ts";
import { recipe } from "../state/recipe.ts";
import { cohortReport, measured } from "../state/results.ts";
import { catalogue, tasks } from "../state/study.ts";

const WIDTHS: [Width, string][] = [
  ["fit", "whichever fits"],
  ["single", "single column, 85 mm"],
  ["double", "double column, 175 mm"],
];

export function Downloads({ html }: { html: string | undefined }): JSX.Element {
  const entries = recipe.value.table.measure;
  const hasPairs = entries.some(
    ({ kind }) => catalogue.measures.find((measure) => measure.kind === kind)?.family === "pairs",
  );
  const { statistics, checks, robustness } = cohortReport.current.value ?? {};
  const made = (name: string): [unknown, () => void] => [measured.value, () => saveFile(name)];
  const offers: [string, boolean, unknown, () => void][] = [
    ["report.html", true, html, () => save("report.html", html ?? "")],
    ["results.xlsx", true, measured.value, saveWorkbook],
    ["features_wide.csv", true, ...made("features_wide.csv")],
    ["quality.csv", true, ...made("quality.csv")],
    ["pairs.csv", hasPairs, ...made("pairs.csv")],
    ["time_courses.csv", entries.some((entry) => entry.time_course), ...made("time_courses.csv")],
    ["evoked.csv", entries.some(({ kind }) => kind === "evoked"), ...made("evoked.csv")],
    ["time_frequency.csv", entries.some(({ kind }) => kind === "time_frequency"), ...made("time_frequency.csv")],
    ["statistics.csv", tasks.value.length > 1, statistics, () => save("statistics.csv", statistics ?? "")],
    ["checks.csv", Boolean(checks), checks, () => save("checks.csv", checks ?? "")],
    ["robustness.csv", Boolean(robustness), robustness, () => save("robustness.csv", robustness ?? "")],
    ["recipe.toml", true, true, () => save("recipe.toml", recipe.value.toml)],
  ];
  return (
    <div class="row downloads">
      {offers.map(
        ([name, isOffered, ready, download]) =>
          isOffered && (
            <button key={name} class="link" disabled={!ready} onClick={download}>
              ↓ {name}
            </button>
          ),
      )}
      <span class="spacer" />
      <label class="quiet">
        Figure width{" "}
        <select
          value={figureWidth.value}
          onChange={(event) => (figureWidth.value = WIDTHS[event.currentTarget.selectedIndex]?.[0] ?? "fit")}
        >
          {WIDTHS.map(([value, name]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
        </select>
      </label>
    </div>
  );
}
