import type { JSX } from "preact";
import { edit } from "../state/study.ts";

export function RemoveTable(): JSX.Element {
  return (
    <button class="link" onClick={() => edit({ edit: "remove_tables" })}>
      Remove the table
    </button>
  );
}
