// The views of a response to events, and the time and frequency that are dragged in them.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { AxisPlace, Moment, ShownCursor, ShownPanel, Topic } from "../generated/entrospect.js";
import { inPixels } from "../parts/pixels.ts";
import { type Explored, pointAt, pointing } from "../state/explore.ts";
import { ViewCard } from "./ViewCard.tsx";

interface Props {
  explored: Explored;
  topic: Topic;
}

const KEY_STEPS: Record<string, number> = {
  ArrowRight: 1,
  ArrowUp: 1,
  ArrowLeft: -1,
  ArrowDown: -1,
  PageUp: 10,
  PageDown: -10,
  Home: -Infinity,
  End: Infinity,
};

function moment(): Moment {
  const { seconds = null, hertz = null } = pointing.value;
  return { seconds, hertz };
}

/** The place of the point that was chosen, or else the one that the core chose. The core's answer may lag a drag. */
function placeOf(points: number[], chosen: number | undefined, otherwise: number): number {
  if (chosen === undefined) return otherwise;
  const distances = points.map((own) => Math.abs(own - chosen));
  return distances.indexOf(distances.reduce((least, own) => Math.min(least, own)));
}

const inMilliseconds = (seconds: number): string => `${Math.round(1000 * seconds)} ms`;

/** A line over a plot whose axis is in milliseconds. A press anywhere on the plot moves it there. */
function TimeLine({ axis, cursor: { times, time } }: { axis: AxisPlace; cursor: ShownCursor }): JSX.Element {
  const place = placeOf(times, pointing.value.seconds, time);
  const seconds = times[place] ?? 0;
  const follow = ({ currentTarget, clientX }: PointerEvent): void => {
    const { left, width } = (currentTarget as Element).getBoundingClientRect();
    const wanted = (axis.low + ((axis.high - axis.low) * (clientX - left)) / width) / 1000;
    pointAt({ seconds: times[placeOf(times, wanted, time)] });
  };
  const { left, top, width, height } = axis;
  return (
    <div
      class="band-edges time-line"
      style={inPixels({ left, top, width, height })}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        follow(event);
      }}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && follow(event)}
    >
      <div
        role="slider"
        tabIndex={0}
        title="Drag to see the maps at another time"
        aria-label="Time of the maps"
        aria-valuemin={times[0]}
        aria-valuemax={times.at(-1)}
        aria-valuenow={seconds}
        aria-valuetext={inMilliseconds(seconds)}
        style={inPixels({ left: (width * (1000 * seconds - axis.low)) / (axis.high - axis.low) })}
        onKeyDown={(event) => {
          const step = KEY_STEPS[event.key];
          if (step === undefined) return;
          event.preventDefault();
          pointAt({ seconds: times[Math.max(0, Math.min(times.length - 1, place + step))] });
        }}
      />
    </div>
  );
}

const timeLine = (axis: AxisPlace, { cursor }: ShownPanel): JSX.Element | null =>
  cursor && <TimeLine axis={axis} cursor={cursor} />;

/** A time–frequency map has two axes to move along. */
function Sliders({ cursor }: { cursor: ShownCursor }): JSX.Element {
  const slider = (label: string, key: "seconds" | "hertz", points: number[], otherwise: number): JSX.Element => {
    const place = placeOf(points, pointing.value[key], otherwise);
    const words = key === "seconds" ? inMilliseconds(points[place] ?? 0) : `${points[place]} Hz`;
    return (
      <label>
        {label}{" "}
        <input
          type="range"
          max={points.length - 1}
          value={place}
          aria-valuetext={words}
          onInput={(event) => pointAt({ [key]: points[event.currentTarget.valueAsNumber] })}
        />{" "}
        <span aria-hidden="true">{words}</span>
      </label>
    );
  };
  return (
    <>
      {slider("Time of the maps", "seconds", cursor.times, cursor.time)}
      {slider("Frequency", "hertz", cursor.frequencies, cursor.frequency)}
    </>
  );
}

function Choices({ panel, choose }: { panel: ShownPanel; choose: (choice: number) => void }): JSX.Element | null {
  if (panel.choices.length < 2) return null;
  return (
    <select aria-label="Shown" value={panel.choice} onChange={(event) => choose(event.currentTarget.selectedIndex)}>
      {panel.choices.map((name, index) => (
        <option key={index} value={index}>
          {name}
        </option>
      ))}
    </select>
  );
}

export function MapsAt(props: Props): JSX.Element {
  return <ViewCard {...props} view={{ of: "maps_at", moment: moment() }} />;
}

/** At one sensor. Only a curve's own topic has maps that follow the time. */
export function Response(props: Props): JSX.Element {
  const [choice, choose] = useState<number | null>(null);
  const movesMaps = !props.topic.has_sites;
  const controls = (panel: ShownPanel): JSX.Element => (
    <div class="row view-controls">
      <Choices panel={panel} choose={choose} />
      {movesMaps && panel.cursor && <Sliders cursor={panel.cursor} />}
    </div>
  );
  // The chart is the same at any moment, so it is not asked for again as that moves.
  const view = { of: "response", choice } as const;
  if (props.topic.form === "time_frequency") return <ViewCard {...props} view={view} controls={controls} />;
  return <ViewCard {...props} view={view} overlay={movesMaps ? timeLine : undefined} />;
}

export function Butterfly(props: Props): JSX.Element {
  const [choice, choose] = useState<number | null>(null);
  const controls = (panel: ShownPanel): JSX.Element => (
    <div class="row view-controls">
      <Choices panel={panel} choose={choose} />
    </div>
  );
  return <ViewCard {...props} view={{ of: "butterfly", choice }} controls={controls} overlay={timeLine} />;
}
