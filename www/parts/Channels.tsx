import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Channel, ChannelKind, ChannelList, ListedChannel } from "../generated/entrospect.js";
import { assume } from "../recordings/assumptions.ts";
import { alert } from "../state/alerts.ts";
import { contents, factsOf, view } from "../state/study.ts";
import { count } from "../state/words.ts";
import { Typed } from "./Fields.tsx";

const KINDS: Record<ChannelKind, string> = {
  eeg: "EEG",
  magnetometer: "magnetometer",
  gradiometer: "gradiometer",
  meg_reference: "MEG reference",
  eog: "EOG",
  ecg: "ECG",
  emg: "EMG",
  trigger: "trigger",
  other: "other",
};
const SYMBOLS: Record<string, string> = { Volt: "V", Tesla: "T", TeslaPerMetre: "T/m" };
const PREFIXES: Record<string, string> = {
  "1": "",
  "0.001": "m",
  "0.000001": "µ",
  "1e-9": "n",
  "1e-12": "p",
  "1e-15": "f",
};
const UNITS = ["V", "mV", "µV", "nV", "T", "pT", "fT", "T/m", "fT/cm"];

function unitOf({ unit, scale }: Channel): string {
  if (typeof unit === "object") return unit.Other;
  return unit === "Unknown" ? "unknown" : `${PREFIXES[String(scale)] ?? `${scale} `}${SYMBOLS[unit]}`;
}

/** Corrections go by the name in the file, whatever the channel is called now. */
const correctionOf = (name: string, all: ChannelList = []): ListedChannel =>
  all.find((correction) => (correction.new_name ?? correction.name) === name) ?? { name };

function correct({ name }: Channel, change: ListedChannel): void {
  const { corrections = [] } = view.value.assumptions;
  const own = correctionOf(name, corrections);
  const problem = assume({ corrections: [...corrections.filter((other) => other !== own), { ...own, ...change }] });
  if (problem) alert(problem);
}

function Row({ channel }: { channel: Channel }): JSX.Element {
  const { name, kind, position, is_marked_bad } = channel;
  const unit = correctionOf(name, view.value.assumptions.corrections).unit ?? unitOf(channel);
  return (
    <tr>
      <td>
        <Typed label={`Name of ${name}`} value={name} commit={(text) => correct(channel, { new_name: text || null })} />
      </td>
      <td>
        <select
          aria-label={`Type of ${name}`}
          value={kind}
          onChange={(event) => correct(channel, { kind: event.currentTarget.value as ChannelKind })}
        >
          {Object.entries(KINDS).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </td>
      <td>
        <select
          aria-label={`Stored as, for ${name}`}
          value={unit}
          onChange={(event) => correct(channel, { unit: event.currentTarget.value })}
        >
          {[...new Set([unit, ...UNITS])].map((symbol) => (
            <option key={symbol}>{symbol}</option>
          ))}
        </select>
      </td>
      <td class="quiet">
        {[position ? "placed" : "no position", is_marked_bad && "marked bad"].filter(Boolean).join(", ")}
      </td>
    </tr>
  );
}

function StatedFilters(): JSX.Element {
  return (
    <ul class="quiet">
      {contents.value.stated.map(({ label, recordings }) => (
        <li key={label}>
          {label
            ? `Stated by ${count(recordings, "recording")}: ${label}`
            : `${count(recordings, "recording")} state${recordings === 1 ? "s" : ""} no filter or reference`}
          .
        </li>
      ))}
    </ul>
  );
}

export function Channels(): JSX.Element | null {
  const [isOpen, setOpen] = useState(false);
  const readable = view.value.recordings.filter(({ file, holds }) => file && holds);
  if (readable.length === 0) return null;
  const all = isOpen ? readable.flatMap(({ id }) => factsOf(id)?.channels ?? []) : [];
  const channels = [...new Map(all.map((channel) => [channel.name, channel])).values()];
  return (
    <details class="card" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Channels: correct a name, type or unit</summary>
      <p class="quiet">
        Only EEG, magnetometers and gradiometers are analysed. A correction holds for that channel in every recording.
      </p>
      {isOpen && <StatedFilters />}
      <div class="scrolls">
        <table class="roster channels">
          <thead>
            <tr>
              {["Name", "Type", "Stored as", "On maps"].map((name) => (
                <th key={name}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {channels.map((channel, index) => (
              <Row key={index} channel={channel} />
            ))}
          </tbody>
        </table>
      </div>
    </details>
  );
}
