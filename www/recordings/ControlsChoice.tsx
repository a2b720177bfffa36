import type { JSX } from "preact";
import { view } from "../state/study.ts";
import { choose } from "./designKeys.ts";

export function ControlsChoice(): JSX.Element | null {
  const { groups, controls, are_controls_chosen: isChosen } = view.value.design;
  const named = groups.filter(Boolean);
  if (named.length === 0) return null;
  const unchosen = isChosen ? "guess from the names" : controls ? `${controls} (guessed)` : "not chosen";
  return (
    <label class="controls-choice">
      <span class="quiet">Controls{isChosen && " (your choice)"}</span>
      <select
        aria-label="Controls"
        value={isChosen ? (controls ?? "") : ""}
        onChange={(event) => choose("controls", event.currentTarget.value)}
      >
        <option value="">{unchosen}</option>
        {named.map((group) => (
          <option key={group} value={group}>
            {group}
          </option>
        ))}
      </select>
    </label>
  );
}
