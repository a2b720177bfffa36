import type { JSX } from "preact";
import type { Frame } from "./frame.ts";
import type { Scene } from "./scene.ts";
import type { Change, Settings } from "./settings.ts";

interface Props {
  scene: Scene;
  settings: Settings;
  /** Each channel that the montage does not show by itself, and whether it is shown below. */
  others: [string, boolean][];
  change: Change;
  move: (change: Partial<Frame>) => void;
}

/** How many lines are shown at once, and which channels stand below the montage. */
export function OtherChannels({ scene: { frame, lines }, settings, others, change, move }: Props): JSX.Element {
  // One more row keeps all in sight that was.
  const toggle = (name: string, isShown: boolean): void =>
    change({ others: { ...settings.others, [name]: isShown }, rows: Math.max(settings.rows, frame.rows + 1) });
  return (
    <div class="drawer" role="group" aria-label="Channels to show">
      <div class="row">
        <label>
          Lines at once{" "}
          <input
            type="range"
            min={1}
            max={lines.length}
            value={frame.rows}
            onInput={(event) => move({ rows: event.currentTarget.valueAsNumber })}
          />
        </label>
        {frame.rows < lines.length && (
          <label>
            First line shown{" "}
            <input
              type="range"
              max={lines.length - frame.rows}
              value={frame.firstRow}
              onInput={(event) => move({ firstRow: event.currentTarget.valueAsNumber })}
            />
          </label>
        )}
        {others.length > 0 && (
          <span class="quiet">Tick a channel to add it below. Click its name there to change its gain.</span>
        )}
      </div>
      <div class="others">
        {others.map(([name, isShown]) => (
          <label key={name}>
            <input
              type="checkbox"
              checked={settings.others[name] ?? isShown}
              onChange={(event) => toggle(name, event.currentTarget.checked)}
            />{" "}
            {name}
          </label>
        ))}
      </div>
    </div>
  );
}
