import type { JSX } from "preact";
import { view } from "../state/study.ts";
import { PassedOver } from "./PassedOver.tsx";
import type { Actions } from "./remedies.ts";
import { RemoveTable } from "./RemoveTable.tsx";
import { StudyNotices } from "./StudyNotices.tsx";

/** What became of the files that were dropped before any recording. */
export function Waiting({ actions }: { actions: Actions }): JSX.Element | null {
  const { table, notices, passed_over } = view.value;
  if (!table && notices.length === 0 && passed_over.length === 0) return null;
  return (
    <div class="card waiting">
      {table && (
        <p>
          {table.file} will say who is who, once there are recordings. <RemoveTable />
        </p>
      )}
      <StudyNotices actions={actions} />
      <PassedOver />
    </div>
  );
}
