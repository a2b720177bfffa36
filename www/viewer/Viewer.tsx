import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Source, sourceKey } from "../core/jobs.ts";
import type { Facts, Layout, Montage, Task } from "../generated/entrospect.js";
import { channelVerdicts, decide, epochVerdicts, explain, toggleChannel, toggleEpoch } from "../state/review.ts";
import { byKey, byWheel, type Frame, within, zoomed } from "./frame.ts";
import { Overview } from "./Overview.tsx";
import { coloursOf, MARGIN, paintSurround, type Scene } from "./paint.ts";
import { TracePainter } from "./TracePainter.ts";
import { Tiles } from "./tiles.ts";

const SETTLING_MILLISECONDS = 200;
const LEAST_DRAG_PIXELS = 5;
const MONTAGE_NAMES: Record<Montage, string> = {
  referential: "Referential",
  average: "Average",
  double_banana: "Double banana",
};

export function Viewer({
  task: { decisions },
  source,
  facts,
  layout,
}: {
  task: Task;
  source: Source;
  facts: Facts;
  layout: Layout;
}): JSX.Element {
  const [back, front, painter] = [
    useRef<HTMLCanvasElement>(null),
    useRef<HTMLCanvasElement>(null),
    useRef<TracePainter>(undefined),
  ];
  const [wanted, setWanted] = useState<Frame>({ start: 0, seconds: 20, firstRow: 0, rows: 24, gain: 1 });
  const [montage, setMontage] = useState<Montage>("referential");
  const [showsRecorded, setShowsRecorded] = useState(true);
  const [cursor, setCursor] = useState<number>();
  const [drag, setDrag] = useState<{ from: number; to: number }>();
  const [, setRedraws] = useState(0);
  const redraw = (): void => setRedraws((count) => count + 1);

  const lines = layout.montages.find(([name]) => name === montage)?.[1] ?? [];
  const last = facts.segments.at(-1);
  const extent = { end: (last?.onset ?? 0) + (last?.seconds ?? 0), rows: lines.length };
  const frame = within(wanted, extent);
  const move = (change: Partial<Frame>): void => setWanted(within({ ...frame, ...change }, extent));
  const spans = drag
    ? [...decisions.spans, { from: Math.min(drag.from, drag.to), to: Math.max(drag.from, drag.to), bad: true }]
    : decisions.spans;
  const scene: Scene = {
    frame,
    facts,
    layout,
    lines,
    channels: channelVerdicts.value,
    epochs: epochVerdicts.value,
    spans,
    cursor,
    showsRecorded,
  };

  const tiles = useMemo(
    () => new Tiles(source, montage, extent.end, redraw),
    [sourceKey(source), layout.signal, montage],
  );
  useEffect(() => () => tiles.close(), [tiles]);
  useEffect(() => {
    const [observer, scheme] = [new ResizeObserver(redraw), matchMedia("(prefers-color-scheme: dark)")];
    if (back.current) observer.observe(back.current);
    scheme.onchange = redraw;
    return () => {
      observer.disconnect();
      scheme.onchange = null;
    };
  }, []);
  useLayoutEffect(() => {
    if (!back.current || !front.current) return;
    tiles.want(frame.start, frame.start + frame.seconds);
    const [colours, traces] = [coloursOf(back.current), (painter.current ??= new TracePainter(front.current))];
    front.current.ariaBusy = String(!traces.paint(scene, tiles, colours));
    paintSurround(back.current, traces.sizes, scene, colours);
  });
  useEffect(() => {
    const settled = setTimeout(() => {
      painter.current?.forget();
      redraw();
    }, SETTLING_MILLISECONDS);
    return () => clearTimeout(settled);
  }, [frame.start]);

  const shareAt = ({ clientX, clientY }: MouseEvent): { across: number; down: number } => {
    const { left, top, width, height } = (front.current as HTMLCanvasElement).getBoundingClientRect();
    return { across: (clientX - left) / width, down: (clientY - top) / height };
  };
  const timeAt = (event: MouseEvent): number =>
    frame.start + frame.seconds * Math.max(0, Math.min(1, shareAt(event).across));
  const press = (event: PointerEvent): void => {
    const { across, down } = shareAt(event);
    const line = lines[frame.firstRow + Math.floor(down * frame.rows)];
    if (event.button !== 0 || down >= 1 || across > 1) return;
    if (across >= 0) setDrag({ from: timeAt(event), to: timeAt(event) });
    else if (line && down >= 0 && line.less === null) toggleChannel(line.row);
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
  };
  const release = (event: PointerEvent): void => {
    if (!drag) return;
    const [from, to] = [Math.min(drag.from, timeAt(event)), Math.max(drag.from, timeAt(event))];
    const epoch = layout.onsets.findIndex((onset) => onset <= from && from < onset + layout.epoch_seconds);
    setDrag(undefined);
    if (((to - from) / frame.seconds) * (front.current?.clientWidth ?? 0) >= LEAST_DRAG_PIXELS)
      decide({ spans: [{ from, to, bad: true }] });
    else if (epoch >= 0) pick(epoch, true);
  };
  const pick = (epoch: number, toggles: boolean): void => {
    const onset = layout.onsets[epoch];
    if (onset === undefined) return;
    setCursor(epoch);
    if (toggles) toggleEpoch(epoch);
    else if (onset < frame.start || onset + layout.epoch_seconds > frame.start + frame.seconds) move({ start: onset });
  };
  const type = (event: KeyboardEvent): void => {
    const isShown = (onset = NaN): boolean =>
      onset + layout.epoch_seconds > frame.start + 1e-6 && onset < frame.start + frame.seconds;
    const here =
      cursor !== undefined && isShown(layout.onsets[cursor])
        ? cursor
        : layout.onsets.findIndex((onset) => isShown(onset));
    if (event.ctrlKey || event.metaKey) return;
    const key = event.key.toLowerCase();
    const change = byKey(frame, event);
    if (change) move(change);
    else if (key === "n" || key === "p") pick(here + (key === "n" ? 1 : -1), false);
    else if (key === "x" || key === " ") pick(here, true);
    else return;
    event.preventDefault();
  };
  const turn = (event: WheelEvent): void => {
    event.preventDefault();
    move(byWheel(frame, event, shareAt(event).across));
  };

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
  const picked = scene.epochs[cursor ?? -1];
  return (
    <section class="card">
      <div class="row">
        <select
          aria-label="Montage"
          value={montage}
          onChange={(event) => setMontage(layout.montages[event.currentTarget.selectedIndex]?.[0] ?? montage)}
        >
          {layout.montages.map(([name, derivations]) => (
            <option key={name} value={name} disabled={derivations.length === 0}>
              {MONTAGE_NAMES[name]}
            </option>
          ))}
        </select>
        <label>
          <input type="checkbox" checked={showsRecorded} onChange={() => setShowsRecorded(!showsRecorded)} /> Recorded
          signal behind
        </label>
        {stepper("Time", zoomed(frame, 1 / 2), zoomed(frame, 2))}
        {stepper("Gain", { gain: frame.gain / 1.5 }, { gain: frame.gain * 1.5 })}
        {stepper("Channels", { rows: frame.rows / 2 }, { rows: frame.rows * 2 })}
        {frame.rows < lines.length && (
          <input
            type="range"
            aria-label="First channel shown"
            max={lines.length - frame.rows}
            value={frame.firstRow}
            onInput={(event) => move({ firstRow: event.currentTarget.valueAsNumber })}
          />
        )}
      </div>
      <div
        class="viewer"
        role="application"
        aria-label="Traces"
        aria-describedby="viewer-keys"
        tabIndex={0}
        style={Object.fromEntries(Object.entries(MARGIN).map(([side, pixels]) => [`--${side}`, `${pixels}px`]))}
        onKeyDown={type}
        onWheel={turn}
        onPointerDown={press}
        onPointerMove={(event) => drag && setDrag({ ...drag, to: timeAt(event) })}
        onPointerUp={release}
        onPointerCancel={() => setDrag(undefined)}
      >
        <canvas ref={back} class="surround" />
        <canvas ref={front} class="traces" data-testid="traces" />
      </div>
      <Overview scene={scene} end={extent.end} moveTo={(start) => move({ start })} />
      <p class="quiet" role="status">
        Showing {frame.start.toFixed(1)}–{(frame.start + frame.seconds).toFixed(1)} s of {extent.end.toFixed(0)} s,
        channels {frame.firstRow + 1}–{frame.firstRow + frame.rows} of {lines.length}.{" "}
        {picked &&
          `Epoch ${(cursor ?? 0) + 1} is ${picked.bad ? "rejected" : "kept"}${explain(picked) && `: ${explain(picked)}`}.`}
      </p>
      <p class="quiet" id="viewer-keys">
        Click an epoch to reject or restore it, or a name to mark its channel; drag to mark a bad stretch. Keys:{" "}
        <kbd>←</kbd> <kbd>→</kbd> <kbd>PgUp</kbd> <kbd>PgDn</kbd> time, <kbd>↑</kbd> <kbd>↓</kbd> <kbd>[</kbd>{" "}
        <kbd>]</kbd> channels, <kbd>Home</kbd> <kbd>End</kbd> zoom, <kbd>+</kbd> <kbd>−</kbd> gain, <kbd>N</kbd>{" "}
        <kbd>P</kbd> next and previous epoch, <kbd>X</kbd> reject, <kbd>Ctrl Z</kbd> undo. The wheel scrolls time; with{" "}
        <kbd>Ctrl</kbd> it zooms, with <kbd>Alt</kbd> sets gain, with <kbd>Shift</kbd> scrolls channels.
      </p>
    </section>
  );
}
