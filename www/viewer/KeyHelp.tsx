import type { JSX } from "preact";

type Help = [keys: string[], what: string];

const READING: Help[] = [
  [["PgUp", "PgDn"], "a page"],
  [["←", "→"], "a quarter"],
  [["Space"], "play"],
  [["M"], "next montage"],
  [["+", "−"], "gain"],
  [["I"], "negative up"],
  [["↑", "↓", "[", "]"], "channels"],
  [["Home", "End"], "zoom"],
  [["A"], "annotate"],
  [["F"], "fill the window"],
  [["Ctrl Z"], "undo"],
];
const SUMMARY: Help[] = [[["S"], "page to the summary"]];
const CLEANING: Help[] = [
  [["N", "P"], "next and previous epoch"],
  [["X"], "reject or restore"],
  [["Del"], "delete the stretch"],
  [["J", "K"], "next and previous recording"],
  [["R"], "reviewed"],
];

export function KeyHelp({ hasEpochs, hasSummary }: { hasEpochs: boolean; hasSummary: boolean }): JSX.Element {
  return (
    <p class="quiet key-help" id="viewer-keys">
      {hasEpochs
        ? "Click an epoch or a marked stretch to pick it, or a name to mark its channel. Drag to mark a bad stretch, or with Shift to measure. "
        : "Drag along a trace to measure it, or click it for a map; then type to annotate it, or press Esc. Click a name to pick its line. "}
      {[...READING, ...(hasSummary ? SUMMARY : []), ...(hasEpochs ? CLEANING : [])].map(([keys, what]) => (
        <span key={what}>
          {keys.map((key) => (
            <kbd key={key}>{key}</kbd>
          ))}{" "}
          {what}
        </span>
      ))}
      The wheel scrolls time; with Ctrl it zooms, with Alt sets gain, and with Shift scrolls channels.
    </p>
  );
}
