// The traces on their canvases, and what the pointer does on them.
import type { JSX, RefObject } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Shown, shownKey } from "../core/jobs.ts";
import type { Line } from "../generated/entrospect.js";
import { inPixels } from "../parts/pixels.ts";
import { coloursOf } from "./brush.ts";
import { rowAt } from "./frame.ts";
import { marginOf, paintSurround } from "./paint.ts";
import { MILLIMETRE } from "./scales.ts";
import { inFrame, rulerOf, type Scene, type Selection, spanOf } from "./scene.ts";
import { Tiles } from "./tiles.ts";
import { TracePainter } from "./TracePainter.ts";

const SETTLING_MILLISECONDS = 200;
const LEAST_DRAG_PIXELS = 5;

interface Props {
  scene: Scene;
  /** What the scene's lines are of, and whether the user has asked for something else since. */
  shown: Shown;
  isOutdated: boolean;
  /** It is marked busy until all of its traces are drawn. */
  traces: RefObject<HTMLCanvasElement | null>;
  /** Whether a drag with no Shift marks a bad stretch. */
  marks: boolean;
  onResize: (height: number) => void;
  onName: (line: Line) => void;
  /** A click is a drag of no length. */
  onDrag: (selection: Selection, isMarking: boolean) => void;
  onWheel: (event: WheelEvent, anchor: number) => void;
}

/** The box that the user dragged, with what it measures. */
function Ruler({
  scene,
  selection,
  height,
}: {
  scene: Scene;
  selection: Selection;
  height: number;
}): JSX.Element | null {
  const { frame, sensitivities } = scene;
  const line = inFrame(scene).find(({ name }) => name === selection.line);
  const [from, to] = [selection.from, selection.to].map((time) => (time - frame.start) / frame.seconds) as [
    number,
    number,
  ];
  if (!line || (from === to && selection.rise === 0) || Math.min(from, to) < 0 || Math.max(from, to) > 1 + 1e-9)
    return null;
  const rise = (selection.rise / (sensitivities.get(line.scale) ?? 1)) * MILLIMETRE;
  const across = { left: `${100 * Math.min(from, to)}%`, width: `${100 * Math.abs(to - from)}%` };
  const down = inPixels({ top: selection.down * height - Math.max(rise, 0), height: Math.abs(rise) });
  return (
    <div class={from + to > 1.6 ? "ruler leftwards" : "ruler"} style={{ ...across, ...down }}>
      <span>
        {rulerOf(selection, line.unit)
          .map(([, value]) => value)
          .join(" · ")}
      </span>
    </div>
  );
}

export function Sheet({
  scene,
  shown,
  isOutdated,
  traces,
  marks,
  onResize,
  onName,
  onDrag,
  onWheel,
}: Props): JSX.Element {
  const [surround, painter] = [useRef<HTMLCanvasElement>(null), useRef<TracePainter>(undefined)];
  const [drag, setDrag] = useState<Selection & { isMarking: boolean }>();
  const [, setRedraws] = useState(0);
  const redraw = (): void => setRedraws((count) => count + 1);
  const { frame } = scene;
  const tiles = useMemo(() => new Tiles(shown, scene.end, redraw), [shownKey(shown)]);
  const marked = drag?.isMarking ? [{ ...spanOf(drag), bad: true }] : [];
  const selection = drag && !drag.isMarking ? drag : scene.selection;

  useEffect(() => () => tiles.close(), [tiles]);
  useLayoutEffect(() => {
    const canvas = traces.current as HTMLCanvasElement;
    const resized = (): void => {
      onResize(canvas.clientHeight);
      redraw();
    };
    const [observer, scheme] = [new ResizeObserver(resized), matchMedia("(prefers-color-scheme: dark)")];
    observer.observe(canvas);
    scheme.onchange = redraw;
    return () => {
      observer.disconnect();
      scheme.onchange = null;
    };
  }, []);
  useLayoutEffect(() => {
    if (!surround.current || !traces.current) return;
    if (isOutdated) tiles.close();
    else tiles.want(frame.start, frame.start + frame.seconds);
    const isWhole = (painter.current ??= new TracePainter(traces.current)).paint(
      scene,
      tiles,
      coloursOf(traces.current),
    );
    traces.current.ariaBusy = String(!isWhole || isOutdated);
    paintSurround(surround.current, { ...scene, selection, stretches: [...scene.stretches, ...marked] });
  });
  useEffect(() => {
    const settled = setTimeout(() => {
      if (painter.current?.forgetIfShifted()) redraw();
    }, SETTLING_MILLISECONDS);
    return () => clearTimeout(settled);
  }, [frame.start]);

  const box = (): DOMRect => (traces.current as HTMLCanvasElement).getBoundingClientRect();
  const shareAt = ({ clientX, clientY }: MouseEvent): { across: number; down: number } => {
    const { left, top, width, height } = box();
    return { across: (clientX - left) / width, down: (clientY - top) / height };
  };
  const timeAt = (event: MouseEvent): number =>
    frame.start + frame.seconds * Math.max(0, Math.min(1, shareAt(event).across));
  const press = (event: PointerEvent): void => {
    const { across, down } = shareAt(event);
    const line = inFrame(scene)[rowAt(scene.rows, down)];
    if (event.button !== 0 || down >= 1 || across > 1 || !line) return;
    const [from, isMarking] = [timeAt(event), marks && !event.shiftKey];
    if (across >= 0) setDrag({ line: line.name, from, to: from, rise: 0, down: Math.max(0, down), isMarking });
    else if (down >= 0) onName(line);
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
  };
  /** What has moved only a little stays a click. */
  const dragged = (begun: Selection, event: PointerEvent): Selection => {
    const { width, height } = box();
    const rise = (begun.down - Math.max(0, Math.min(1, shareAt(event).down))) * height;
    const isAcross = (Math.abs(timeAt(event) - begun.from) / frame.seconds) * width >= LEAST_DRAG_PIXELS;
    const scale = scene.lines.find(({ name }) => name === begun.line)?.scale ?? "";
    const perPixel =
      isAcross || Math.abs(rise) >= LEAST_DRAG_PIXELS ? (scene.sensitivities.get(scale) ?? 1) / MILLIMETRE : 0;
    return { ...begun, to: isAcross ? timeAt(event) : begun.from, rise: rise * perPixel };
  };
  const release = (event: PointerEvent): void => {
    if (drag) onDrag(dragged(drag, event), drag.isMarking);
    setDrag(undefined);
  };
  const turn = (event: WheelEvent): void => onWheel(event, shareAt(event).across);

  return (
    <div
      class="viewer"
      role="application"
      aria-label="Traces"
      aria-describedby="viewer-keys"
      tabIndex={0}
      style={Object.fromEntries(Object.entries(marginOf(scene)).map(([side, pixels]) => [`--${side}`, `${pixels}px`]))}
      onWheel={turn}
      onPointerDown={press}
      onPointerMove={(event) => drag && setDrag({ ...drag, ...dragged(drag, event) })}
      onPointerUp={release}
      onPointerCancel={() => setDrag(undefined)}
    >
      <canvas ref={surround} class="surround" />
      <canvas ref={traces} class="traces" data-testid="traces" />
      <div class="traces">
        {selection && <Ruler scene={scene} selection={selection} height={traces.current?.clientHeight ?? 0} />}
      </div>
    </div>
  );
}
