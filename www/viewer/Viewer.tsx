// The trace viewer of Review and Clinical. It keeps the place, and brings the settings, the recording and the keys together.
import type { Signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Cleaned, type Shown, shownKey } from "../core/jobs.ts";
import type { Facts, Line, RecordingFile, ShownLines } from "../generated/entrospect.js";
import { useKeys } from "../parts/keys.ts";
import { Problems, Warnings } from "../parts/Notices.tsx";
import { arrival } from "../state/navigation.ts";
import { notesOf } from "../state/notes.ts";
import { edit, masked, plainSourceOf, view } from "../state/study.ts";
import { AnnotationList } from "./AnnotationList.tsx";
import { CleaningControls, Controls, nextMontage } from "./Controls.tsx";
import { byEpochKey, epochAt } from "./epochs.ts";
import { byKey, byWheel, type Frame, rowsOf, turnOf, within } from "./frame.ts";
import { KeyHelp } from "./KeyHelp.tsx";
import { Overview } from "./Overview.tsx";
import { PageButton, useChoosing } from "./PageButton.tsx";
import { Paging, usePlaying } from "./Paging.tsx";
import { PickedLine } from "./PickedLine.tsx";
import { hasOwnScale, sensitivitiesOf, stepped } from "./scales.ts";
import {
  type Channels,
  type Epochs,
  inFrame,
  type Mark,
  type Picked,
  type Scene,
  type Selection,
  spanOf,
} from "./scene.ts";
import { SelectionPanel } from "./SelectionPanel.tsx";
import { type Change, montageOf, type Settings } from "./settings.ts";
import { Sheet } from "./Sheet.tsx";
import { Trends } from "./Trends.tsx";
import { useAnswer } from "./useAnswer.ts";

/** Where each recording was left, by its content, so that a change of screen keeps the place. */
const places = new Map<string, number>();
/** Traces that are this many times as high as suits their rows hide each other. */
const CROWDED = 3;
const WHEEL_TURN_PER_RUNG = 100;

interface Props {
  file: RecordingFile;
  facts: Facts;
  /** Whose it is, for a filled window. */
  title: string;
  settings: Signal<Settings>;
  channels: Channels;
  stretches: Scene["stretches"];
  /** Review's. With none, the signal is shown as recorded. */
  cleaned?: Cleaned;
  epochs?: Epochs;
  /** Whether its pages can be added to the clinical summary. */
  hasSummary?: boolean;
}

/** With less of the traces in sight, the keys scroll the page. */
function isInSight(canvas: HTMLCanvasElement | null): boolean {
  const { top = 0, bottom = 0 } = canvas?.getBoundingClientRect() ?? {};
  return Math.min(bottom, innerHeight) - Math.max(top, 0) > (bottom - top) / 3;
}

/** After a click on a button or a box, Space is still to play and not to press that again. */
function giveUpFocus({ target, detail }: MouseEvent): void {
  const control =
    target instanceof HTMLElement && detail > 0 ? target.closest("button, label:has([type=checkbox])") : null;
  if (control)
    setTimeout(() => control.contains(document.activeElement) && (document.activeElement as HTMLElement).blur());
}

/** Asks for the lines that the settings call for, and shows the last ones until those have come. */
export function Viewer(props: Props): JSX.Element {
  const { file, settings, channels, cleaned } = props;
  const { montage, filters, others, signal } = settings.value;
  const said = (isShown: boolean): string[] => Object.keys(others).filter((name) => others[name] === isShown);
  const shown: Shown = {
    source: plainSourceOf(file),
    cleaned: signal === "recorded" ? undefined : cleaned,
    hasBehind: signal === "both",
    display: {
      montage: montageOf(montage, view.value.montages),
      filters,
      shown: said(true),
      hidden: said(false),
      bad: channels.bad,
    },
  };
  const answer = useAnswer(shownKey(shown), async (core) => ({ shown, lines: await core.lines(shown) }));
  const last = useRef(answer?.output);
  last.current = answer?.output ?? last.current;
  return (
    <>
      <Problems problems={[masked(answer?.problem)]} />
      {last.current ? (
        <Reading {...props} {...last.current} isOutdated={shownKey(last.current.shown) !== shownKey(shown)} />
      ) : (
        !answer && <div class="card reading awaited" />
      )}
    </>
  );
}

function Reading(props: Props & { shown: Shown; lines: ShownLines; isOutdated: boolean }): JSX.Element {
  const { file, facts, channels, epochs, stretches, shown, lines: offered, hasSummary } = props;
  const [settings, { recording }, { lines, sizes }] = [props.settings.value, file, offered];
  const change: Change = (changed) => (props.settings.value = { ...props.settings.value, ...changed });
  const traces = useRef<HTMLCanvasElement>(null);
  const [start, setStart] = useState(arrival.peek()?.seconds ?? places.get(file.content) ?? 0);
  const [picked, setPicked] = useState<Picked>({ epoch: arrival.peek()?.epoch });
  const [selection, setSelection] = useState<Selection>();
  const [height, setHeight] = useState(400);
  useEffect(() => void (arrival.value = undefined), []);

  const lastSegment = facts.segments.at(-1);
  const end = (lastSegment?.onset ?? 0) + (lastSegment?.seconds ?? 0);
  const extent = { end, rows: lines.length };
  const frame = within({ ...settings, start }, extent);
  const move = (wanted: Partial<Frame>): void => {
    const next = within({ ...frame, ...wanted }, extent);
    const changed = Object.entries(next).filter(([key]) => key !== "start" && key in wanted);
    if (changed.length > 0) change(Object.fromEntries(changed));
    places.set(file.content, next.start);
    setStart(next.start);
  };
  const show = (time: number): void => move({ start: time - frame.seconds / 5 });

  const own = notesOf(recording).annotations;
  const annotations = useMemo(
    (): Mark[] =>
      [...facts.annotations, ...own.map((note, own) => ({ ...note, own }))].sort((a, b) => a.onset - b.onset),
    [facts, own],
  );
  const rows = rowsOf(inFrame({ lines, frame }));
  const sensitivities = sensitivitiesOf(lines, sizes, settings.sensitivities, height * rows.height);
  const fitted = sensitivitiesOf(lines, sizes, {}, height * rows.height);
  const isCrowded = [...fitted].some(([scale, own]) => own > CROWDED * (sensitivities.get(scale) ?? own));
  const stretch = stretches.find(({ from, to }) => from === picked.stretch?.from && to === picked.stretch.to);
  const { isNegativeUp } = settings;
  const scene: Scene = {
    ...{ frame, facts, end, lines, rows, sensitivities, isNegativeUp, annotations, epochs, stretches, selection },
    picked: { ...picked, stretch },
  };

  /** Of one line that has a scale of its own, or else of all brain signal. */
  const amplify = (rungs: number, line = lines.find(({ name }) => name === picked.line)): void => {
    const scales = line && hasOwnScale(line) ? [line] : lines.filter((own) => !hasOwnScale(own));
    const held = scales.map(({ scale }) => [scale, stepped(sensitivities.get(scale) ?? 1, -rungs)]);
    change({ sensitivities: { ...settings.sensitivities, ...Object.fromEntries(held) } });
  };
  const decide = (of: "span" | "forget_span", from: number, to: number): void =>
    void edit({ edit: "decide", recording, choice: { of, from, to } });
  const clickName = ({ name, electrodes: [only, second] }: Line): void => {
    if (epochs && only && !second && channels.markable.includes(only)) channels.toggle(only);
    else setPicked(picked.line === name ? {} : { line: name });
  };
  const finishDrag = (dragged: Selection, isMarking: boolean): void => {
    const { from, to } = spanOf(dragged);
    setSelection(isMarking ? undefined : dragged);
    if (from === to) {
      const stretch = stretches.findLast((own) => own.from <= from && from <= own.to);
      setPicked({ epoch: epochAt(scene, from), stretch });
    } else if (isMarking) {
      decide("span", from, to);
      setPicked({ stretch: { from, to, bad: true } });
    }
  };
  const pickEpoch = (epoch: number): void => {
    const [onset, seconds = 0] = [epochs?.grounds.onsets[epoch], epochs?.grounds.seconds];
    if (onset === undefined) return;
    setPicked({ epoch });
    if (onset < frame.start || onset + seconds > frame.start + frame.seconds) move({ start: onset });
  };
  const annotate = (): void => {
    const isInFrame = selection && selection.from >= frame.start && selection.from <= frame.start + frame.seconds;
    const [line = "", middle] = [inFrame(scene)[0]?.name, frame.start + frame.seconds / 2];
    setSelection({
      ...(isInFrame ? selection : { line, from: middle, to: middle, rise: 0, down: 0 }),
    });
    playing.set(false);
  };
  const choosing = useChoosing(recording, scene, shown.display, props.isOutdated);
  const playing = usePlaying(scene, settings.pagesPerSecond, () => traces.current?.ariaBusy === "false", move);

  useKeys((event) => {
    if (!isInSight(traces.current)) return false;
    const [key, moved] = [event.key.toLowerCase(), byKey(frame, event)];
    const acts: Record<string, (() => void) | undefined> = {
      "+": () => amplify(1),
      "=": () => amplify(1),
      "-": () => amplify(-1),
      " ": () => playing.set(!playing.isOn),
      m: () => change({ montage: nextMontage(offered, settings.montage, event.shiftKey ? -1 : 1), firstRow: 0 }),
      i: () => change({ isNegativeUp: !isNegativeUp }),
      f: () => change({ isFilling: !settings.isFilling }),
      a: annotate,
      s: hasSummary ? () => choosing.choose(true) : undefined,
      escape: () => (selection ? setSelection(undefined) : change({ isFilling: false })),
      delete: stretch && ((): void => decide("forget_span", stretch.from, stretch.to)),
    };
    const act = moved ? (): void => move(moved) : acts[key === "backspace" ? "delete" : key];
    act?.();
    return act !== undefined || byEpochKey(key, scene, pickEpoch);
  });
  const turned = useRef(0);
  const turn = (event: WheelEvent, anchor: number): void => {
    event.preventDefault();
    if (!event.altKey) return move(byWheel(frame, event, anchor));
    const rungs = Math.trunc((turned.current += turnOf(event)) / WHEEL_TURN_PER_RUNG);
    turned.current -= rungs * WHEEL_TURN_PER_RUNG;
    if (rungs !== 0) amplify(-rungs);
  };

  const place = settings.isFilling ? "filling" : "inCard";
  const toggle = (name: string, isOn: boolean, changed: Partial<Settings>): JSX.Element => (
    <button aria-pressed={isOn} onClick={() => change(changed)}>
      {name}
    </button>
  );
  return (
    <section
      class={settings.isFilling ? "card reading filling" : "card reading"}
      aria-label="The viewer"
      onClick={giveUpFocus}
    >
      <Controls {...{ scene, settings, offered, change, move }} source={shown} />
      <Warnings warnings={offered.notes} />
      {offered.hum !== null && (
        <p class="warnings">
          It has strong mains hum at {offered.hum} Hz.{" "}
          <button class="link" onClick={() => change({ filters: { ...settings.filters, notch: offered.hum } })}>
            Turn the notch on
          </button>
        </p>
      )}
      <div class="beside">
        <Sheet
          {...{ scene, shown, traces }}
          isOutdated={props.isOutdated}
          marks={settings.drag === "marks"}
          onResize={setHeight}
          onName={clickName}
          onDrag={finishDrag}
          onWheel={turn}
        />
        {selection ? (
          <SelectionPanel
            {...{ recording, scene, shown, selection }}
            markBad={(from, to) => decide("span", from, to)}
            close={() => setSelection(undefined)}
          />
        ) : (
          settings.showsAnnotations && <AnnotationList {...{ recording, scene, show, annotate }} />
        )}
      </div>
      <Overview scene={scene} moveTo={(start) => move({ start })} />
      <div class="row tools">
        <Paging {...{ scene, settings, playing, change, move }} />
        {epochs && <CleaningControls settings={settings} change={change} />}
        <span class="spacer" />
        {hasSummary && <PageButton {...choosing} />}
        {toggle("Annotations", settings.showsAnnotations, { showsAnnotations: !settings.showsAnnotations })}
        {toggle("Trends", settings.showsTrends[place], {
          showsTrends: { ...settings.showsTrends, [place]: !settings.showsTrends[place] },
        })}
        {toggle("Fill the window", settings.isFilling, { isFilling: !settings.isFilling })}
      </div>
      <PickedLine
        {...{ scene, channels, amplify }}
        title={settings.isFilling ? props.title : ""}
        fit={isCrowded ? () => change({ sensitivities: {} }) : undefined}
        forget={(from, to) => decide("forget_span", from, to)}
      />
      {settings.showsTrends[place] && (
        <Trends
          source={shown.source}
          bad={channels.bad}
          frame={frame}
          goTo={(time) => {
            move({ start: time - frame.seconds / 2 });
            if (!isInSight(traces.current)) traces.current?.scrollIntoView({ block: "center" });
          }}
        />
      )}
      <KeyHelp hasEpochs={epochs !== undefined} hasSummary={hasSummary === true} />
    </section>
  );
}
