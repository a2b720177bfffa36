import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Problem } from "../generated/entrospect.js";
import { Problems } from "../parts/Notices.tsx";
import { Floating } from "./Floating.tsx";

interface Props {
  label: string;
  value: string;
  /** Gives the problem if the text is refused. */
  commit: (text: string) => Problem | undefined;
  /** The names that are in use. With these, the box has a list to choose from. */
  known?: string[];
  placeholder?: string;
}

/** A box for a subject, group or condition. It commits on Enter or on leaving, and keeps a text that is refused. */
export function LabelBox({ label, value, commit, known, placeholder }: Props): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const listId = useId();
  // A signal, so that the blur which follows Enter sees that nothing is left to commit.
  const draft = useSignal<string>();
  const [problem, setProblem] = useState<Problem>();
  const [isOpen, setOpen] = useState(false);
  const [active, setActive] = useState<number>();

  const typed = draft.value?.trim().toLowerCase();
  const options = typed ? (known ?? []).filter((name) => name.toLowerCase().includes(typed)) : [...(known ?? []), ""];
  const showsList = isOpen && known !== undefined && !problem;

  const close = (): void => {
    setOpen(false);
    setActive(undefined);
  };
  const abandon = (): void => {
    draft.value = undefined;
    setProblem(undefined);
    close();
  };
  const finish = (text: string | undefined): void => {
    abandon();
    const refusal = text === undefined ? undefined : commit(text);
    if (!refusal) return;
    draft.value = text;
    setProblem(refusal);
  };
  const finishTyping = (): void => finish(draft.value === value ? undefined : draft.value);
  // A blank box may stand for rows that differ, so choosing none is always a change.
  const pick = (name: string | undefined): void => finish(name === value && name !== "" ? undefined : name);
  const move = (step: 1 | -1): void => {
    setOpen(true);
    const from = active ?? options.indexOf(value);
    setActive(Math.max(0, Math.min(options.length - 1, isOpen ? from + step : from)));
  };
  const press = (event: KeyboardEvent): void => {
    if (event.isComposing) return;
    if (event.key === "Enter" && active !== undefined && active in options) pick(options[active]);
    else if (event.key === "Enter") finishTyping();
    else if (event.key === "Escape") abandon();
    else if (event.key === "ArrowDown" && known) move(1);
    else if (event.key === "ArrowUp" && known) move(-1);
    else return;
    event.preventDefault();
  };
  const type = (text: string): void => {
    draft.value = text;
    setProblem(undefined);
    setOpen(true);
    setActive(undefined);
  };

  useLayoutEffect(abandon, [value]);
  useLayoutEffect(() => {
    document.getElementById(`${listId}-${active}`)?.scrollIntoView({ block: "nearest" });
  }, [active]);

  return (
    <div class={known ? "label-box listed" : "label-box"}>
      <input
        ref={input}
        aria-label={label}
        aria-invalid={problem !== undefined}
        {...(known && {
          role: "combobox",
          "aria-autocomplete": "list",
          "aria-expanded": showsList,
          "aria-controls": showsList ? listId : undefined,
          "aria-activedescendant": showsList && active !== undefined ? `${listId}-${active}` : undefined,
        })}
        autocomplete="off"
        spellcheck={false}
        placeholder={placeholder}
        value={draft.value ?? value}
        onInput={(event) => type(event.currentTarget.value)}
        onClick={() => setOpen(!isOpen)}
        onKeyDown={press}
        onBlur={finishTyping}
      />
      {showsList && (
        <Floating anchor={input}>
          <ul role="listbox" id={listId} aria-label="Names in use" tabIndex={-1}>
            {options.map((name, index) => (
              <li
                key={name}
                id={`${listId}-${index}`}
                role="option"
                aria-selected={index === active}
                onClick={() => pick(name)}
              >
                {name || <span class="quiet">none</span>}
              </li>
            ))}
          </ul>
          <p class="quiet">{typed ? "Enter uses what you typed" : "Or type a new one"}</p>
        </Floating>
      )}
      {problem && (
        <Floating anchor={input}>
          <Problems problems={[problem]} />
        </Floating>
      )}
    </div>
  );
}
