import type { JSX } from "preact";
import type { EpochStanding, Line } from "../generated/entrospect.js";
import { explain, toggleEpoch } from "../state/review.ts";
import { hasOwnScale } from "./scales.ts";
import type { Channels, Scene } from "./scene.ts";
import { written, writtenSpan } from "./times.ts";

function inWords({ verdict, unused }: EpochStanding, isAtAnEdge: boolean): string {
  if (unused !== null) return `is not used, since it is ${unused}.`;
  const why = explain(verdict);
  const edge = isAtAnEdge ? " It lies at an end of the signal, where the filter distorts it." : "";
  return `is ${verdict.bad ? "rejected" : "kept"}${why && `: ${why}`}.${edge}`;
}

interface Props {
  scene: Scene;
  channels: Channels;
  title: string;
  /** Given while the traces hide each other. */
  fit: (() => void) | undefined;
  amplify: (rungs: number, line: Line) => void;
  forget: (from: number, to: number) => void;
}

/** What is shown and what is picked, with what can be done to that. */
export function PickedLine({ scene, channels, title, fit, amplify, forget }: Props): JSX.Element {
  const { frame, end, lines, epochs, picked } = scene;
  const { epoch = -1, stretch } = picked;
  const [standing, line] = [epochs?.standings[epoch], lines.find(({ name }) => name === picked.line)];
  return (
    <div class={(standing ?? stretch ?? line) ? "row picked answers" : "row picked"}>
      {title && <strong>{title}</strong>}
      <span class="quiet" role="status">
        Showing {writtenSpan(frame.start, frame.start + frame.seconds, end)} of {written(end, end, 0)}, channels{" "}
        {frame.firstRow + 1}–{frame.firstRow + frame.rows} of {lines.length}.{" "}
        {standing && `Epoch ${epoch + 1} ${inWords(standing, epochs?.atAnEdge[epoch] === true)}`}
        {line && `${line.name} is at ${scene.sensitivities.get(line.scale)} ${line.unit}/mm.`}
      </span>
      {fit && (
        <button class="link" onClick={fit}>
          The traces overlap: fit the sensitivity
        </button>
      )}
      {standing?.unused === null && (
        <button onClick={() => toggleEpoch(epoch)}>
          {standing.verdict.bad ? "Restore" : "Reject"} epoch {epoch + 1}
        </button>
      )}
      {stretch && (
        <button onClick={() => forget(stretch.from, stretch.to)}>
          Delete the stretch at {written(stretch.from, end)}
        </button>
      )}
      {line && hasOwnScale(line) && (
        <>
          <button onClick={() => amplify(1, line)}>Draw it larger</button>
          <button onClick={() => amplify(-1, line)}>Draw it smaller</button>
        </>
      )}
      {line?.electrodes
        .filter((name) => channels.markable.includes(name))
        .map((name) => (
          <button key={name} onClick={() => channels.toggle(name)}>
            {channels.bad.includes(name) ? `Restore ${name}` : `Mark ${name} bad`}
          </button>
        ))}
    </div>
  );
}
