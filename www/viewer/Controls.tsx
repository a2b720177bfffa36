// The viewer's menus: what is shown, and how.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Shown } from "../core/jobs.ts";
import type { Filters, ShownLines } from "../generated/entrospect.js";
import { significant } from "../state/numbers.ts";
import { view } from "../state/study.ts";
import type { Frame } from "./frame.ts";
import { Menu } from "./Menu.tsx";
import { OtherChannels } from "./OtherChannels.tsx";
import { OwnMontage } from "./OwnMontage.tsx";
import { hasOwnScale, nearestRung, rung } from "./scales.ts";
import type { Scene } from "./scene.ts";
import type { Change, MontageChoice, Settings } from "./settings.ts";

const PAGE_SECONDS = [1, 2, 5, 10, 15, 20, 30, 60, 120];
const FILTERS: [keyof Filters, string, number[]][] = [
  ["high_pass", "High-pass", [0.1, 0.3, 0.5, 1, 1.6, 3, 5, 10]],
  ["low_pass", "Low-pass", [15, 30, 35, 40, 50, 70, 100]],
  ["notch", "Notch", [50, 60]],
];
/** The menu of sensitivities reaches this many rungs each way. */
const RUNGS = 8;

function montagesOf({ montages }: ShownLines): [MontageChoice, string, string | null][] {
  const usual = montages.map(({ montage, title, unfit }): [MontageChoice, string, string | null] => [
    montage as MontageChoice,
    title,
    unfit,
  ]);
  return [...usual, ...view.value.montages.map(({ name }): (typeof usual)[number] => [{ name }, name, null])];
}

const isSame = (one: MontageChoice, other: MontageChoice): boolean => JSON.stringify(one) === JSON.stringify(other);

/** Among those that this recording can be shown in. */
export function nextMontage(offered: ShownLines, present: MontageChoice, step: 1 | -1): MontageChoice {
  const fitting = montagesOf(offered).flatMap(([choice, , unfit]) => (unfit ? [] : [choice]));
  const place = Math.max(
    0,
    fitting.findIndex((choice) => isSame(choice, present)),
  );
  return fitting.at((place + step) % fitting.length) ?? present;
}

interface Props {
  scene: Scene;
  source: Shown;
  settings: Settings;
  offered: ShownLines;
  change: Change;
  move: (change: Partial<Frame>) => void;
}

function Sensitivity({ scene, settings, change }: Props): JSX.Element | null {
  const unit = scene.lines.find((line) => !hasOwnScale(line))?.unit;
  const present = scene.sensitivities.get(unit ?? "");
  if (unit === undefined || present === undefined) return null;
  const held = settings.sensitivities[unit] ?? null;
  const around = Array.from({ length: 2 * RUNGS + 1 }, (_, step) => rung(nearestRung(present) - RUNGS + step));
  const fit = held === null ? `Fit: ${present} ${unit}/mm` : "Fit";
  return (
    <Menu<number | null>
      label="Sensitivity"
      options={[[null, fit], ...around.map((own): [number, string] => [own, `${own} ${unit}/mm`])]}
      value={held}
      choose={(own) => change({ sensitivities: own === null ? {} : { ...settings.sensitivities, [unit]: own } })}
    />
  );
}

export function Controls(props: Props): JSX.Element {
  const { scene, source, settings, offered, change, move } = props;
  const [open, setOpen] = useState<"montage" | "channels">();
  const { filters, montage, isNegativeUp } = settings;
  const montages = montagesOf(offered);
  const isOffered = montages.some(([choice, , unfit]) => isSame(choice, montage) && !unfit);
  const seconds = [...new Set([...PAGE_SECONDS, settings.seconds])].sort((a, b) => a - b);
  const opener = (part: typeof open, name: string): JSX.Element => (
    <button aria-expanded={open === part} onClick={() => setOpen(open === part ? undefined : part)}>
      {name}
    </button>
  );
  return (
    <>
      <div class="row tools">
        <Menu
          label="Montage"
          options={montages}
          value={isOffered ? montage : "referential"}
          choose={(montage) => change({ montage, firstRow: 0 })}
        />
        {opener("montage", "Own…")}
        <Sensitivity {...props} />
        <Menu
          label="Length of a page"
          options={seconds.map((own) => [own, `${significant(own, 3)} s`])}
          value={settings.seconds}
          choose={(seconds) => change({ seconds })}
        />
        {FILTERS.map(([key, name, choices]) => (
          <Menu<number | null>
            key={key}
            label={`${name} of the display`}
            options={[
              [null, `No ${name.toLowerCase()}`],
              ...choices.map((own): [number, string] => [own, `${name} ${own} Hz`]),
            ]}
            value={filters[key]}
            choose={(hertz) => change({ filters: { ...filters, [key]: hertz } })}
          />
        ))}
        <label>
          <input type="checkbox" checked={isNegativeUp} onChange={() => change({ isNegativeUp: !isNegativeUp })} />{" "}
          Negative up
        </label>
        {opener("channels", "Channels…")}
      </div>
      {open === "montage" && (
        <OwnMontage
          key={JSON.stringify(montage)}
          {...{ source, montage }}
          lines={scene.lines}
          choose={(montage) => {
            change({ montage, firstRow: 0 });
            setOpen(undefined);
          }}
        />
      )}
      {open === "channels" && <OtherChannels {...{ scene, settings, change, move }} others={offered.others} />}
    </>
  );
}

/** Those that only Review has. */
export function CleaningControls({ settings, change }: Pick<Props, "settings" | "change">): JSX.Element {
  return (
    <>
      <Menu<Settings["signal"]>
        label="Signal shown"
        options={[
          ["both", "Cleaned over recorded"],
          ["cleaned", "Cleaned"],
          ["recorded", "As recorded"],
        ]}
        value={settings.signal}
        choose={(signal) => change({ signal })}
      />
      <Menu<Settings["drag"]>
        label="What a drag does"
        options={[
          ["marks", "A drag marks it bad"],
          ["measures", "A drag measures"],
        ]}
        value={settings.drag}
        choose={(drag) => change({ drag })}
      />
    </>
  );
}
