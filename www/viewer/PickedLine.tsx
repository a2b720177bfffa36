import type { JSX } from "preact";
import type { EpochStanding } from "../generated/entrospect.js";
import { decide, explain, toggleChannel, toggleEpoch } from "../state/review.ts";
import type { Scene } from "./paint.ts";

function inWords({ verdict, unused }: EpochStanding, isAtAnEdge: boolean): string {
  if (unused !== null) return `is not used, since it is ${unused}.`;
  const why = explain(verdict);
  const edge = isAtAnEdge ? " It lies at an end of the signal, where the filter distorts it." : "";
  return `is ${verdict.bad ? "rejected" : "kept"}${why && `: ${why}`}.${edge}`;
}

/** What is shown and what is picked, with what can be done to that. */
export function PickedLine({ scene, names, end }: { scene: Scene; names: string[]; end: number }): JSX.Element {
  const { frame, lines, channels, epochs, atAnEdge, picked } = scene;
  const { epoch = -1, stretch, line } = picked;
  const standing = epochs[epoch];
  return (
    <div class="row picked">
      <span class="quiet" role="status">
        Showing {frame.start.toFixed(1)}–{(frame.start + frame.seconds).toFixed(1)} s of {end.toFixed(0)} s, channels{" "}
        {frame.firstRow + 1}–{frame.firstRow + frame.rows} of {lines.length}.{" "}
        {standing && `Epoch ${epoch + 1} ${inWords(standing, atAnEdge[epoch] === true)}`}
      </span>
      {standing?.unused === null && (
        <button onClick={() => toggleEpoch(epoch)}>
          {standing.verdict.bad ? "Restore" : "Reject"} epoch {epoch + 1}
        </button>
      )}
      {stretch && (
        <button onClick={() => decide({ of: "forget_span", from: stretch.from, to: stretch.to })}>
          Delete the stretch at {stretch.from.toFixed(1)} s
        </button>
      )}
      {line &&
        [line.row, line.less ?? line.row].map((row) => (
          <button key={row} onClick={() => toggleChannel(row)}>
            {channels[row]?.bad ? `Restore ${names[row]}` : `Mark ${names[row]} bad`}
          </button>
        ))}
    </div>
  );
}
