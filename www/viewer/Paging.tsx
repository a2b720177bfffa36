// Turning the pages, by hand or by themselves.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Frame } from "./frame.ts";
import { Menu } from "./Menu.tsx";
import type { Scene } from "./scene.ts";
import type { Change, Settings } from "./settings.ts";
import { readTime, written } from "./times.ts";

const SPEEDS = [0.5, 1, 2, 4, 8];
type Move = (change: Partial<Frame>) => void;

interface Playing {
  isOn: boolean;
  set: (isOn: boolean) => void;
}

const isLast = ({ frame, end }: Scene): boolean => frame.start + frame.seconds >= end - 1e-6;

/** It turns no page that has not been drawn whole, and stops at the last. */
export function usePlaying(scene: Scene, pagesPerSecond: number, isDrawn: () => boolean, move: Move): Playing {
  const [isOn, set] = useState(false);
  const turn = useRef<() => void>(undefined);
  turn.current = (): void => {
    if (isLast(scene)) set(false);
    else if (isDrawn()) move({ start: scene.frame.start + scene.frame.seconds });
  };
  useEffect(() => {
    const timer = isOn ? setInterval(() => turn.current?.(), 1000 / pagesPerSecond) : undefined;
    return () => clearInterval(timer);
  }, [isOn, pagesPerSecond]);
  return { isOn, set };
}

function GoTo({ end, move }: { end: number; move: Move }): JSX.Element {
  const go = ({ key, currentTarget: box }: KeyboardEvent & { currentTarget: HTMLInputElement }): void => {
    box.setCustomValidity("");
    if (key === "Escape") box.blur();
    if (key !== "Enter") return;
    const start = readTime(box.value.trim());
    if (start === undefined || start > end) {
      box.setCustomValidity(`Type seconds or h:mm:ss from the start, up to ${written(end, end, 0)}.`);
      return void box.reportValidity();
    }
    move({ start });
    box.value = "";
    box.blur();
  };
  return <input class="go-to" aria-label="Go to a time" placeholder="Go to h:mm:ss" onKeyDown={go} />;
}

interface Props {
  scene: Scene;
  settings: Settings;
  playing: Playing;
  change: Change;
  move: Move;
}

export function Paging({ scene, settings, playing, change, move }: Props): JSX.Element {
  const { start, seconds } = scene.frame;
  return (
    <>
      <button aria-label="Page back" aria-disabled={start <= 0} onClick={() => move({ start: start - seconds })}>
        ◀
      </button>
      <button aria-label="Page on" aria-disabled={isLast(scene)} onClick={() => move({ start: start + seconds })}>
        ▶
      </button>
      <button class="play" aria-disabled={isLast(scene)} onClick={() => playing.set(!playing.isOn)}>
        {playing.isOn ? "Stop" : "Play"}
      </button>
      <Menu
        label="Speed of playing"
        options={SPEEDS.map((own) => [own, `${own} page${own === 1 ? "" : "s"}/s`])}
        value={settings.pagesPerSecond}
        choose={(pagesPerSecond) => change({ pagesPerSecond })}
      />
      <GoTo end={scene.end} move={move} />
    </>
  );
}
