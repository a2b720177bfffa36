// The list of results: a forest plot whose rows are chosen like radio buttons.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Checked, ForestPanel, ForestRow, ShownReport, Topic } from "../generated/entrospect.js";
import { FigureFiles } from "../parts/FigureFiles.tsx";
import { pointAt } from "../state/explore.ts";
import { count } from "../state/words.ts";
import { significant } from "../state/numbers.ts";

const MARKS: Record<Checked, { sign: string; words: string }> = {
  passed: { sign: "✓", words: "passed the checks" },
  doubted: { sign: "!", words: "may have another cause" },
};

function Mark({ checked }: { checked: Checked }): JSX.Element {
  const { sign, words } = MARKS[checked];
  return (
    <span class={`mark ${checked}`} role="img" aria-label={words} title={words}>
      {sign}
    </span>
  );
}

function Choice({ topic, chosen }: { topic: Topic; chosen: Topic }): JSX.Element {
  return (
    <>
      <input
        type="radio"
        name="topic"
        checked={topic === chosen}
        onChange={() => pointAt({ topic: topic.key, sensor: undefined, area: undefined, band: undefined })}
      />
      <span class="forest-label" title={topic.label}>
        {topic.label}
      </span>
    </>
  );
}

const share = (value: number, [low, high]: [number, number]): string => `${(100 * (value - low)) / (high - low)}%`;

function Interval({ row, range }: { row: ForestRow; range: [number, number] }): JSX.Element {
  const [value, low, high] = row.effect;
  const words = `${value.toFixed(2)}, from ${low.toFixed(2)} to ${high.toFixed(2)}`;
  if (!Number.isFinite(value)) return <span class="interval" />;
  return (
    <span class="interval" role="img" aria-label={words} title={words} style={{ "--zero": share(0, range) }}>
      {Number.isFinite(low + high) && (
        <span class="reach" style={{ left: share(low, range), right: `calc(100% - ${share(high, range)})` }} />
      )}
      <span class="effect" style={{ left: share(value, range) }} />
    </span>
  );
}

function Comparison({ panel, topics, chosen }: { panel: ForestPanel; topics: Topic[]; chosen: Topic }): JSX.Element {
  return (
    <fieldset>
      <legend>{panel.title}</legend>
      <div class="forest-row forest-axis" aria-hidden>
        <span>{panel.axis_label}</span>
        <span class="interval">
          {panel.ticks.map((tick) => (
            <span key={tick} style={{ left: share(tick, panel.range) }}>
              {significant(tick, 6)}
            </span>
          ))}
        </span>
        <span class="forest-p">p</span>
      </div>
      {panel.rows.map((row) => (
        <label key={row.topic} class={row.is_significant ? "forest-row found" : "forest-row"}>
          <Choice topic={topics[row.topic] as Topic} chosen={chosen} />
          <Interval row={row} range={panel.range} />
          <span class="forest-p">
            <span class="unseen">corrected p </span>
            {row.p}
          </span>
          {row.checked && <Mark checked={row.checked} />}
        </label>
      ))}
    </fieldset>
  );
}

export function Forest({ report, chosen }: { report: ShownReport; chosen: Topic }): JSX.Element {
  const { topics, forest, forest_caption } = report.overview;
  const untested = topics.filter(({ outcome }) => !outcome);
  const rows = forest.panels.flatMap(({ rows }) => rows);
  const marks = (["passed", "doubted"] as const).filter((own) => rows.some(({ checked }) => checked === own));
  const list = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const rows = list.current;
    if (rows && rows.scrollHeight > rows.clientHeight) {
      rows.querySelector(":checked")?.parentElement?.scrollIntoView({ block: "nearest" });
    }
  }, [chosen.key]);
  const found = rows.filter(({ is_significant }) => is_significant).length;
  return (
    <section class="card forest" aria-label="Results at a glance">
      <div class="view-heading">
        <h2>{rows.length > 0 ? `${found} of ${count(rows.length, "result")} significant` : "Measures"}</h2>
        {rows.length > 0 && <FigureFiles name="effects" chart={report.forest} />}
      </div>
      <div class="forest-rows" ref={list}>
        {forest.panels.map((panel, index) => (
          <Comparison key={index} panel={panel} topics={topics} chosen={chosen} />
        ))}
        {untested.length > 0 && (
          <fieldset>
            <legend>{rows.length > 0 ? "Not compared" : "No groups or conditions were compared"}</legend>
            {untested.map((topic) => (
              <label key={topic.key} class="forest-row untested">
                <Choice topic={topic} chosen={chosen} />
              </label>
            ))}
          </fieldset>
        )}
      </div>
      {rows.length > 0 && (
        <p class="forest-key">
          {forest_caption}
          {marks.map((checked) => (
            <span key={checked}>
              <Mark checked={checked} /> {MARKS[checked].words}
            </span>
          ))}
        </p>
      )}
    </section>
  );
}
