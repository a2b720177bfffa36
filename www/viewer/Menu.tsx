import type { JSX } from "preact";

/** See parts/keys.ts. */
const BY_POINTER = "data-passes-keys";

interface Props<T> {
  label: string;
  /** Each with its text, and any reason that it cannot be chosen. */
  options: [value: T, text: string, unfit?: string | null][];
  value: T;
  choose: (value: T) => void;
}

/** After a choice by pointer it gives up the focus, or the next PgDn would choose again and not turn the page. */
export function Menu<T>({ label, options, value, choose }: Props<T>): JSX.Element {
  const idOf = (own: T): string => (typeof own === "string" ? own : JSON.stringify(own));
  const chosen = ({ currentTarget: menu }: { currentTarget: HTMLSelectElement }): void => {
    const option = options[menu.selectedIndex];
    if (option) choose(option[0]);
    if (menu.hasAttribute(BY_POINTER)) menu.blur();
  };
  return (
    <select
      aria-label={label}
      title={label}
      value={idOf(value)}
      onChange={chosen}
      onPointerDown={(event) => event.currentTarget.toggleAttribute(BY_POINTER, true)}
      onBlur={(event) => event.currentTarget.removeAttribute(BY_POINTER)}
    >
      {options.map(([own, text, unfit]) => (
        <option
          key={idOf(own)}
          value={idOf(own)}
          disabled={Boolean(unfit)}
          title={unfit ? `Not here: ${unfit}` : undefined}
        >
          {text}
        </option>
      ))}
    </select>
  );
}
