import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Definition, RecipeEntry, RecipeTable, Value } from "../generated/entrospect.js";
import { RecipeChooser } from "../parts/Choosers.tsx";
import { Fields, toNames, toRange, Typed } from "../parts/Fields.tsx";
import { save } from "../state/downloads.ts";
import { screen } from "../state/navigation.ts";
import { recipe, revise, reviseText } from "../state/recipe.ts";
import { catalogue } from "../state/study.ts";
import { MOST_WORKERS, workerCount } from "../state/workers.ts";

type Described = Pick<Definition, "kind" | "title" | "parameters"> & { description: string };

/** The recipe's measures or its tests. */
function Entries({
  part,
  entries,
  known,
}: {
  part: "measure" | "test";
  entries: RecipeEntry[];
  known: Described[];
}): JSX.Element {
  const change = (changed: (entries: RecipeEntry[]) => RecipeEntry[]): void =>
    revise((table) => ({ ...table, [part]: changed(table[part] ?? []) }));
  // A repeat needs a name of its own until its settings differ.
  const added = (all: RecipeEntry[], kind: string): RecipeEntry =>
    part === "measure" && all.some((entry) => entry.kind === kind)
      ? { kind, name: `${kind}_${all.length + 1}` }
      : { kind };
  const add = (select: HTMLSelectElement): void => {
    const kind = select.value;
    select.value = "";
    change((all) => [...all, added(all, kind)]);
  };
  return (
    <section class="card">
      <h2>{part === "measure" ? "Measures" : "Statistics"}</h2>
      {entries.map((entry, index) => {
        const definition = known.find(({ kind }) => kind === entry.kind);
        return (
          <div class="entry" role="group" aria-label={definition?.title} key={`${index} ${entry.kind}`}>
            <div class="row">
              <h3>{definition?.title}</h3>
              <button
                class="link"
                aria-label={`Remove ${definition?.title}`}
                onClick={() => change((all) => all.filter((_, other) => other !== index))}
              >
                Remove
              </button>
            </div>
            <p class="quiet">{definition?.description}</p>
            <Fields
              parameters={definition?.parameters ?? []}
              settings={entry}
              change={(own) => change((all) => all.map((old, other) => (other === index ? { ...old, ...own } : old)))}
            />
          </div>
        );
      })}
      <select aria-label={`Add a ${part}`} onChange={(event) => add(event.currentTarget)}>
        <option value="">Add a {part}…</option>
        {known.map(({ kind, title }) => (
          <option key={kind} value={kind}>
            {title}
          </option>
        ))}
      </select>
    </section>
  );
}

const NAMED = {
  bands: {
    title: "Bands",
    noun: "band",
    hint: "8 – 13",
    help: "In hertz. A band holds its lower edge and not its upper.",
    parse: toRange,
    join: " – ",
  },
  regions: {
    title: "Regions",
    noun: "region",
    hint: "Fp1, Fp2",
    help: "Drawn from sensor positions. List channels here to add a region, or to replace anterior, central, posterior, left_lateral or right_lateral.",
    parse: toNames,
    join: ", ",
  },
};

function Named({ part, table }: { part: keyof typeof NAMED; table: RecipeTable }): JSX.Element {
  const { title, noun, hint, help, parse, join } = NAMED[part];
  const [newName, setNewName] = useState("");
  const set = (name: string, value: Value | undefined): void =>
    revise((old) => ({ ...old, [part]: { ...old[part], [name]: value } }));
  const add = (text: string): void => {
    if (text === "") return;
    set(newName || `${noun}${Object.keys(table[part] ?? {}).length + 1}`, parse(text));
    setNewName("");
  };
  return (
    <section class="card">
      <h2>{title}</h2>
      <p class="quiet">{help}</p>
      <div class="named">
        {Object.entries<number[] | string[]>(table[part] ?? {}).map(([name, value]) => (
          <div key={name}>
            <span>{name}</span>
            <Typed label={`${noun} ${name}`} value={value.join(join)} commit={(text) => set(name, parse(text))} />
            <button class="link" aria-label={`Remove the ${noun} ${name}`} onClick={() => set(name, undefined)}>
              ✕
            </button>
          </div>
        ))}
        <div key={Object.keys(table[part] ?? {}).length}>
          <Typed label={`Name of a new ${noun}`} placeholder={`new ${noun}`} value={newName} commit={setNewName} />
          <Typed label={`The new ${noun}`} placeholder={hint} value="" commit={add} />
        </div>
      </div>
    </section>
  );
}

function AsText({ toml }: { toml: string }): JSX.Element {
  const [draft, setDraft] = useState(toml);
  return (
    <details class="card">
      <summary>The recipe as text</summary>
      <textarea
        class="toml"
        aria-label="Recipe"
        rows={24}
        spellcheck={false}
        value={draft}
        onInput={(event) => setDraft(event.currentTarget.value)}
      />
      <button disabled={draft === toml} onClick={() => reviseText(draft)}>
        Apply the text
      </button>
    </details>
  );
}

export function Analysis(): JSX.Element {
  const { measures, tests, name, general, ...sections } = catalogue;
  const { table, toml } = recipe.value;
  const form = (section: "prepare" | "epochs" | "spectrum", title: string): JSX.Element => (
    <section class="card">
      <h2>{title}</h2>
      <Fields
        parameters={sections[section]}
        settings={table[section]}
        change={(change) => revise((old) => ({ ...old, [section]: { ...old[section], ...change } }))}
      />
    </section>
  );
  return (
    <>
      <div class="row">
        <RecipeChooser />
        <button onClick={() => save("recipe.toml", toml)}>Save recipe</button>
        <span class="quiet">Drop a saved one to use it again.</span>
        <span class="spacer" />
        <label>
          Workers{" "}
          <select
            value={workerCount.value}
            onChange={(event) => (workerCount.value = Number(event.currentTarget.value))}
          >
            {Array.from({ length: MOST_WORKERS }, (_, index) => (
              <option key={index} value={index + 1}>
                {index + 1}
              </option>
            ))}
          </select>
        </label>
        <button class="primary" onClick={() => (screen.value = "Results")}>
          See results
        </button>
      </div>
      <p class="quiet">{table.about} Results follow each change, and only what it touches is computed again.</p>
      <div class="halves">
        <div>
          <Entries
            part="measure"
            entries={table.measure}
            known={measures.map((measure) => ({
              ...measure,
              description: measure.formula,
              parameters: [...measure.parameters, name],
            }))}
          />
          <Entries part="test" entries={table.test ?? []} known={tests} />
        </div>
        <div>
          {form("prepare", "Preparation")}
          {form("epochs", "Epochs")}
          {form("spectrum", "Spectrum")}
          <Named part="bands" table={table} />
          <Named part="regions" table={table} />
          <section class="card">
            <Fields
              parameters={general}
              settings={{ title: table.title, about: table.about, seed: table.seed, follows: table.follows }}
              change={(change) => revise((old) => ({ ...old, ...change }))}
            />
          </section>
        </div>
      </div>
      <AsText key={toml} toml={toml} />
    </>
  );
}
