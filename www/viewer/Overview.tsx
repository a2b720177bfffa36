import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Brush } from "./brush.ts";
import { gapsOf, type Scene } from "./scene.ts";

const MOST_ANNOTATIONS = 2000;

function paint(canvas: HTMLCanvasElement, { facts, end, epochs, stretches, annotations }: Scene): void {
  const [brush, { clientWidth, clientHeight }] = [new Brush(canvas), canvas];
  const { muted, bad, note, accent } = brush.colours;
  const mark = (colour: string, alpha: number, from: number, seconds: number, height = clientHeight): void =>
    brush.fill(colour, alpha, (clientWidth * from) / end, 0, Math.max(1.5, (clientWidth * seconds) / end), height);
  for (const [from, to] of gapsOf(facts)) mark(muted, 0.5, from, to - from);
  epochs?.standings.forEach(({ verdict, unused }, epoch) => {
    const { onsets, seconds } = epochs.grounds;
    if (unused !== null) mark(muted, 0.25, onsets[epoch] ?? 0, seconds);
    else if (verdict.bad) mark(bad, 0.6, onsets[epoch] ?? 0, seconds);
  });
  if (!epochs) for (const { from, to } of stretches) mark(bad, 0.6, from, to - from);
  const every = Math.ceil(annotations.length / MOST_ANNOTATIONS);
  annotations.forEach(({ onset, own }, index) => {
    if (own !== undefined || index % every === 0) mark(own === undefined ? note : accent, 0.9, onset, 0, 6);
  });
}

/** The whole recording in a strip: rejected epochs, gaps, annotations, and the window. */
export function Overview({ scene, moveTo }: { scene: Scene; moveTo: (start: number) => void }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { frame, end, facts, epochs, stretches, annotations } = scene;
  // A day has tens of thousands of epochs, so turning a page must not paint them again.
  useLayoutEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    const [observer, scheme] = [
      new ResizeObserver(() => paint(element, scene)),
      matchMedia("(prefers-color-scheme: dark)"),
    ];
    observer.observe(element);
    scheme.onchange = (): void => paint(element, scene);
    return () => {
      observer.disconnect();
      scheme.onchange = null;
    };
  }, [facts, epochs?.standings, stretches, annotations]);
  const follow = (event: PointerEvent): void => {
    if (event.buttons === 1 && canvas.current)
      moveTo((end * event.offsetX) / canvas.current.clientWidth - frame.seconds / 2);
  };
  return (
    <div class="overview">
      <canvas ref={canvas} role="img" aria-label="The whole recording" onPointerDown={follow} onPointerMove={follow} />
      <div style={{ left: `${(100 * frame.start) / end}%`, width: `${(100 * frame.seconds) / end}%` }} />
    </div>
  );
}
