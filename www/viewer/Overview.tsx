import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { coloursOf, contextOf, gapsOf, type Scene } from "./paint.ts";

/** The whole recording in a strip: rejected epochs, gaps, annotations, and the window. */
export function Overview({
  scene,
  end,
  moveTo,
}: {
  scene: Scene;
  end: number;
  moveTo: (start: number) => void;
}): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    if (!canvas.current) return;
    const [context, colours, { clientWidth, clientHeight }] = [
      contextOf(canvas.current),
      coloursOf(canvas.current),
      canvas.current,
    ];
    const mark = (
      fillStyle: string,
      globalAlpha: number,
      from: number,
      seconds: number,
      height = clientHeight,
    ): void => {
      Object.assign(context, { fillStyle, globalAlpha }).fillRect(
        (clientWidth * from) / end,
        0,
        Math.max(1.5, (clientWidth * seconds) / end),
        height,
      );
    };
    for (const [from, to] of gapsOf(scene.facts)) mark(colours.muted, 0.5, from, to - from);
    scene.epochs.forEach(({ verdict, unused }, epoch) => {
      const onset = scene.grounds.onsets[epoch] ?? 0;
      if (unused !== null) mark(colours.muted, 0.25, onset, scene.grounds.seconds);
      else if (verdict.bad) mark(colours.bad, 0.6, onset, scene.grounds.seconds);
    });
    for (const { onset } of scene.facts.annotations.slice(0, 2000)) mark(colours.note, 0.9, onset, 0, 6);
    mark(colours.accent, 0.35, scene.frame.start, scene.frame.seconds);
  });
  const follow = (event: PointerEvent): void => {
    if (event.buttons === 1 && canvas.current)
      moveTo((end * event.offsetX) / canvas.current.clientWidth - scene.frame.seconds / 2);
  };
  return (
    <canvas
      class="overview"
      ref={canvas}
      role="img"
      aria-label="The whole recording"
      onPointerDown={follow}
      onPointerMove={follow}
    />
  );
}
