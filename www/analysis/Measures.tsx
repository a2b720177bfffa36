import type { JSX } from "preact";
import type { FormPart, RecipeEntry } from "../generated/entrospect.js";
import { editForm, recipe, vocabulary } from "../state/recipe.ts";
import { catalogue } from "../state/study.ts";
import { Entries, type Listed } from "./Entries.tsx";
import { Fold, FoldedSettings } from "./Setting.tsx";
import { entrySummary } from "./summaries.ts";
import { FAMILIES, headingOf, MEASURE_GISTS, OWN_HEADINGS } from "./words.ts";

const COMMON = [
  "m",
  "r",
  "n",
  "order",
  "scales",
  "by",
  "k_max",
  "shortest",
  "range",
  "ratios",
  "phase",
  "amplitude",
  "classes",
  "labelling",
  "edges",
  "frequencies",
  "interval",
  "peak",
  "bands",
];
const HEADINGS = [FAMILIES, OWN_HEADINGS].flatMap(Object.values);

const OFFERS = catalogue.measures
  .map((definition) => ({
    name: definition.kind,
    label: definition.title,
    note: MEASURE_GISTS[definition.kind],
    heading: headingOf(definition),
  }))
  .sort((a, b) => HEADINGS.indexOf(a.heading) - HEADINGS.indexOf(b.heading));

function listed(settings: RecipeEntry, index: number): Listed[] {
  const definition = catalogue.measures.find(({ kind }) => kind === settings.kind);
  if (!definition) return [];
  const { kind, title, formula, source } = definition;
  const within: FormPart = { part: "measure", index };
  const parameters = [...definition.parameters, catalogue.name];
  return [
    {
      kind,
      title,
      gist: MEASURE_GISTS[kind] ?? "",
      summary: entrySummary(within, parameters, settings),
      remove: () => editForm({ edit: "remove_measure", index }),
      settings: () => (
        <>
          <FoldedSettings within={within} parameters={parameters} settings={settings} common={COMMON} />
          <Fold title="Exact definition">
            <p class="quiet">
              {formula} {source && `From ${source}.`} The tables call it{" "}
              <code>{vocabulary.value.measures[index]?.name}</code>.
            </p>
          </Fold>
        </>
      ),
    },
  ];
}

export function Measures(): JSX.Element {
  const entries = recipe.value.table.measure.flatMap(listed);
  return (
    <Entries noun="measure" entries={entries} offers={OFFERS} add={(kind) => editForm({ edit: "add_measure", kind })} />
  );
}
