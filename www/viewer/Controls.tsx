import type { JSX } from "preact";
import type { Montage, ShownMontage } from "../generated/entrospect.js";
import { type Frame, zoomed } from "./frame.ts";
import { fitGain, heldSizes, montage, showsRecorded } from "./settings.ts";

const MONTAGE_NAMES: Record<Montage, string> = {
  referential: "Referential",
  average: "Average",
  double_banana: "Double banana",
};

interface Props {
  frame: Frame;
  montages: ShownMontage[];
  shown: ShownMontage;
  move: (change: Partial<Frame>) => void;
}

export function Controls({ frame, montages, shown, move }: Props): JSX.Element {
  const stepper = (name: string, less: Partial<Frame>, more: Partial<Frame>): JSX.Element => (
    <span class="stepper">
      {name}
      <button aria-label={`${name}: less`} onClick={() => move(less)}>
        −
      </button>
      <button aria-label={`${name}: more`} onClick={() => move(more)}>
        +
      </button>
    </span>
  );
  return (
    <div class="row">
      <select
        aria-label="Montage"
        value={shown.name}
        onChange={(event) => (montage.value = montages[event.currentTarget.selectedIndex]?.name ?? shown.name)}
      >
        {montages.map(({ name, lines }) => (
          <option key={name} value={name} disabled={lines.length === 0}>
            {MONTAGE_NAMES[name]}
          </option>
        ))}
      </select>
      <label>
        <input
          type="checkbox"
          checked={showsRecorded.value}
          onChange={() => (showsRecorded.value = !showsRecorded.value)}
        />{" "}
        Recorded signal behind
      </label>
      {stepper("Time", zoomed(frame, 1 / 2), zoomed(frame, 2))}
      {stepper("Gain", { gain: frame.gain / 1.5 }, { gain: frame.gain * 1.5 })}
      <button
        class="link"
        disabled={!heldSizes.value}
        title="Fit the gain to each recording again. One that you set is the same for all."
        onClick={fitGain}
      >
        Fit
      </button>
      {stepper("Channels", { rows: frame.rows / 2 }, { rows: frame.rows * 2 })}
      {frame.rows < shown.lines.length && (
        <input
          type="range"
          aria-label="First channel shown"
          max={shown.lines.length - frame.rows}
          value={frame.firstRow}
          onInput={(event) => move({ firstRow: event.currentTarget.valueAsNumber })}
        />
      )}
    </div>
  );
}

export function KeyHelp(): JSX.Element {
  return (
    <p class="quiet" id="viewer-keys">
      Click an epoch or a marked stretch to pick it, or a name to mark its channel (in the double banana, then choose
      which); drag to mark a bad stretch. Keys: <kbd>←</kbd> <kbd>→</kbd> <kbd>PgUp</kbd> <kbd>PgDn</kbd> time,{" "}
      <kbd>↑</kbd> <kbd>↓</kbd> <kbd>[</kbd> <kbd>]</kbd> channels, <kbd>Home</kbd> <kbd>End</kbd> zoom, <kbd>+</kbd>{" "}
      <kbd>−</kbd> gain, <kbd>N</kbd> <kbd>P</kbd> next and previous epoch, <kbd>X</kbd> reject or restore,{" "}
      <kbd>Del</kbd> delete the stretch, <kbd>J</kbd> <kbd>K</kbd> next and previous recording, <kbd>R</kbd> reviewed,{" "}
      <kbd>Ctrl Z</kbd> undo. The wheel scrolls time; with <kbd>Ctrl</kbd> it zooms, with <kbd>Alt</kbd> sets gain, with{" "}
      <kbd>Shift</kbd> scrolls channels.
    </p>
  );
}
