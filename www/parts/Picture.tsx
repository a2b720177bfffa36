import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Drawing, Field, Link, LinkedPoint } from "../generated/entrospect.js";
import { followLink } from "../state/explore.ts";
import { inPixels } from "./pixels.ts";
import { significant } from "../state/numbers.ts";

const SPOT_REACH = 5;
const TARGET_REACH = 12;

interface Reading {
  text: string;
  link?: Link;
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
  return [{ text: `${site}${significant(value, 4)} ${unit}` }];
}

function nearest<T>(all: T[], distance: (own: T) => number, reach: number): T | undefined {
  let best: T | undefined;
  for (const own of all) if (distance(own) <= (best === undefined ? reach : distance(best))) best = own;
  return best;
}

function readingAt({ spots, fields }: Drawing, targets: LinkedPoint[], x: number, y: number): Reading | undefined {
  // An epoch is a moment, so it answers at any height.
  const toTarget = ({ at, link }: LinkedPoint): number => Math.hypot(at[0] - x, link.to === "epoch" ? 0 : at[1] - y);
  const target = nearest(targets, toTarget, TARGET_REACH);
  if (target) return target;
  const spot = nearest(spots, (own) => Math.hypot(own.x - x, own.y - y), SPOT_REACH);
  if (spot) return { text: spot.text, link: spot.recording ? { to: "recording", name: spot.recording } : undefined };
  // A p-value table's colours are logarithms, and its cells already say their values.
  return fields.filter(({ unit }) => unit !== "p").flatMap((field) => fromField(field, x, y))[0];
}

interface Props {
  drawing: Drawing;
  label: string;
  targets?: LinkedPoint[];
}

/** A figure that tells the value under the pointer, and on a click goes where that point leads. */
export function Picture({ drawing, label, targets = [] }: Props): JSX.Element {
  const [tip, setTip] = useState<Reading & { place: Record<string, number> }>();
  const read = (event: MouseEvent): Reading | undefined => {
    const { left, top, width } = (event.currentTarget as Element).getBoundingClientRect();
    const scale = drawing.width / width;
    // A parcel answers all over its shape.
    const place = Number((event.target as Element).getAttribute("data-target") ?? NaN);
    const shape = targets[place] ?? drawing.spots[place];
    return shape ?? readingAt(drawing, targets, (event.clientX - left) * scale, (event.clientY - top) * scale);
  };
  const point = (event: MouseEvent): void => {
    const { clientX: x, clientY: y } = event;
    const across: Record<string, number> = x > innerWidth - 260 ? { right: innerWidth - x } : { left: x + 12 };
    const reading = read(event);
    setTip(reading && { ...reading, place: { ...across, top: y + 14 } });
  };
  const open = (event: MouseEvent): void => {
    const link = read(event)?.link;
    if (link) followLink(link);
  };
  return (
    <>
      <div
        class={tip?.link ? "picture opens" : "picture"}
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
        <div class="tip" role="tooltip" style={inPixels(tip.place)}>
          {tip.text}
        </div>
      )}
    </>
  );
}
