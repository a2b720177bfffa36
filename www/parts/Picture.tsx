import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Drawing, Field } from "../generated/entrospect.js";
import { selection } from "../state/navigation.ts";
import { tasks } from "../state/study.ts";

const SPOT_REACH = 5;

interface Reading {
  text: string;
  recording?: string | null;
}

function fromField(
  { left, top, width, height, columns, values, unit, row_names, column_names }: Field,
  x: number,
  y: number,
): Reading[] {
  const [column, row] = [
    Math.floor(((x - left) / width) * columns),
    Math.floor((((y - top) / height) * values.length) / columns),
  ];
  const value = column >= 0 && column < columns ? values[row * columns + column] : undefined;
  if (value === undefined || !Number.isFinite(value)) return [];
  const site = row_names.length > 0 ? `${row_names[row]}, ${column_names[column]}: ` : "≈ ";
  return [{ text: `${site}${Number(value.toPrecision(4))} ${unit}` }];
}

function readingAt({ spots, fields }: Drawing, x: number, y: number): Reading | undefined {
  const distance = (spot: { x: number; y: number }): number => Math.hypot(spot.x - x, spot.y - y);
  const nearest = spots.filter((spot) => distance(spot) <= SPOT_REACH).sort((a, b) => distance(a) - distance(b));
  // A p-value table's colours are logarithms, and its cells already say their values.
  return nearest[0] ?? fields.filter(({ unit }) => unit !== "p").flatMap((field) => fromField(field, x, y))[0];
}

/** A figure that tells the value under the pointer, and opens a subject's recording on a click. */
export function Picture({ drawing, label }: { drawing: Drawing; label: string }): JSX.Element {
  const [tip, setTip] = useState<Reading & { left: number; top: number }>();
  const read = (event: MouseEvent): Reading | undefined => {
    const { left, top, width } = (event.currentTarget as Element).getBoundingClientRect();
    return readingAt(
      drawing,
      ((event.clientX - left) * drawing.width) / width,
      ((event.clientY - top) * drawing.width) / width,
    );
  };
  const point = (event: MouseEvent): void => {
    const reading = read(event);
    setTip(reading && { ...reading, left: event.clientX + 12, top: event.clientY + 14 });
  };
  const open = (event: MouseEvent): void => {
    const task = tasks.value.find(({ member }) => member.recording === read(event)?.recording);
    if (task) selection.value = task;
  };
  return (
    <>
      <div
        class={tip?.recording ? "picture opens" : "picture"}
        role="img"
        aria-label={label}
        style={{ width: `${drawing.width}px` }}
        onMouseMove={point}
        onMouseLeave={() => setTip(undefined)}
        onClick={open}
        // The core escapes every text that it draws.
        dangerouslySetInnerHTML={{ __html: drawing.svg }}
      />
      {tip && (
        <div class="tip" role="tooltip" style={{ left: `${tip.left}px`, top: `${tip.top}px` }}>
          {tip.text}
        </div>
      )}
    </>
  );
}
