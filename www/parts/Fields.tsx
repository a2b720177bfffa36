// Forms made from the core's tables of parameters. The core checks what is typed.
import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import type { Parameter, Settings, Value } from "../generated/entrospect.js";
import { toNumber } from "../state/numbers.ts";

interface TypedProps {
  value: string;
  commit: (text: string) => void;
  label?: string;
  placeholder?: string;
  list?: string;
}

/** A text box that keeps what is being typed while the page redraws, and commits on Enter or on leaving. */
export function Typed({ value, commit, label, placeholder, list }: TypedProps): JSX.Element {
  const [draft, setDraft] = useState<{ text: string; over: string }>();
  return (
    <input
      aria-label={label}
      placeholder={placeholder}
      list={list}
      value={draft?.over === value ? draft.text : value}
      onInput={(event) => setDraft({ text: event.currentTarget.value, over: value })}
      onChange={(event) => commit(event.currentTarget.value.trim())}
      onBlur={() => setDraft(undefined)}
    />
  );
}

export const toNames = (text: string): string[] =>
  text
    .split(/[,;\n]/)
    .map((name) => name.trim())
    .filter(Boolean);

export function toRange(text: string): number[] | string {
  const parts = text.split(/\s*(?:–|-|to|;)\s*|,?\s+/);
  const ends = (parts.length === 2 ? parts : text.split(",")).map(toNumber);
  return ends.every((end) => typeof end === "number") ? ends : text;
}

function Field({
  parameter,
  value,
  change,
}: {
  parameter: Parameter;
  value: Value | undefined;
  change: (value: Value | undefined) => void;
}): JSX.Element {
  const { shape, words, label, help } = parameter;
  const list = useId();
  const isOptional = parameter.default === null;
  const isSwitch =
    shape.type === "flag" || (shape.type === "word" && isOptional && words[0] === "auto" && words.length === 1);
  if (isSwitch) {
    return (
      <label class="field switch" title={help}>
        <input
          type="checkbox"
          checked={Boolean(value)}
          onChange={() => change(shape.type === "flag" ? !value : value ? undefined : words[0])}
        />{" "}
        {label}
      </label>
    );
  }
  const parse = {
    range: toRange,
    names: (typed: string) => (words.includes(typed) ? typed : toNames(typed)),
    text: String,
    number: toNumber,
    whole: toNumber,
    word: String,
    flag: String,
  }[shape.type];
  const text = Array.isArray(value) ? value.join(shape.type === "range" ? " – " : ", ") : String(value ?? "");
  return (
    <label class="field" title={help}>
      <span>{label}</span>
      {shape.type === "word" ? (
        <select aria-label={label} value={text} onChange={(event) => change(event.currentTarget.value || undefined)}>
          {isOptional && <option value="">none</option>}
          {words.map((word) => (
            <option key={word} value={word}>
              {word.replaceAll("_", " ")}
            </option>
          ))}
        </select>
      ) : (
        <Typed
          value={text}
          list={list}
          placeholder={
            words.length > 0 ? `${shape.type === "names" ? "names" : "a number"} or ${words.join(", ")}` : "–"
          }
          commit={(typed) => change(typed === "" ? undefined : parse(typed))}
        />
      )}
      <datalist id={list}>
        {words.map((word) => (
          <option key={word} value={word} />
        ))}
      </datalist>
    </label>
  );
}

export function Fields({
  parameters,
  settings,
  change,
}: {
  parameters: Parameter[];
  settings: Settings;
  change: (change: Settings) => void;
}): JSX.Element {
  return (
    <div class="fields">
      {parameters.map((parameter) => (
        <Field
          key={parameter.key}
          parameter={parameter}
          value={settings[parameter.key]}
          change={(value) => change({ [parameter.key]: value })}
        />
      ))}
    </div>
  );
}
