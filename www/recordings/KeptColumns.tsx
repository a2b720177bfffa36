import type { JSX } from "preact";
import { edit, view } from "../state/study.ts";

/** While codes are on, the choice of which covariates stay. */
export function KeptColumns(): JSX.Element | null {
  const { covariates, uses_codes } = view.value;
  if (!uses_codes || covariates.length === 0) return null;
  return (
    <fieldset class="kept-columns">
      <legend>Codes are on. Only the ticked columns are shown, analysed and saved.</legend>
      {covariates.map(({ name, could_identify, is_kept }) => (
        <label key={name}>
          <input
            type="checkbox"
            checked={is_kept}
            onChange={() => edit({ edit: "keep_column", name, keep: !is_kept })}
          />{" "}
          {name} {could_identify && <span class="tag caution">could identify</span>}
        </label>
      ))}
    </fieldset>
  );
}
