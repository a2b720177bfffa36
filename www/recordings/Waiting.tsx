import type { JSX } from "preact";
import { edit, view } from "../state/study.ts";
import { PassedOver } from "./PassedOver.tsx";
import type { Actions } from "./remedies.ts";
import { StudyNotices } from "./StudyNotices.tsx";

/** What became of the files that were dropped before any recording. */
export function Waiting({ actions }: { actions: Actions }): JSX.Element | null {
  const { table, notices, passed_over } = view.value;
  if (!table && notices.length === 0 && passed_over.length === 0) return null;
  return (
    <div class="card waiting">
      {table && (
        <p>
          {table.file} will say who is who, once there are recordings.{" "}
          <button class="link" onClick={() => edit({ edit: "remove_tables" })}>
            Remove the table
          </button>
        </p>
      )}
      <StudyNotices actions={actions} />
      <PassedOver />
    </div>
  );
}
