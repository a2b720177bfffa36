import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { RecordingId } from "../generated/entrospect.js";
import { edit, view } from "../state/study.ts";
import { AnnotatedConditions } from "./AnnotatedConditions.tsx";
import { ControlsChoice } from "./ControlsChoice.tsx";
import { DesignGrid } from "./DesignGrid.tsx";
import { KeptColumns } from "./KeptColumns.tsx";
import { ParticipantsTable } from "./ParticipantsTable.tsx";
import { PathEditor } from "./PathEditor.tsx";
import type { Actions } from "./remedies.ts";
import { RemoveTable } from "./RemoveTable.tsx";
import { StudyNotices } from "./StudyNotices.tsx";
import { counted } from "./words.ts";

/** Who is who as the core understood it, where that came from, and the ways to correct it. */
export function DesignCard({ show, remove }: Actions): JSX.Element {
  const { design, recordings, table, uses_codes } = view.value;
  const [isEditingPath, setEditingPath] = useState(false);
  const [wanted, setWanted] = useState<RecordingId>();
  const example =
    recordings.find(({ id }) => id === wanted) ?? recordings.find(({ problem }) => !problem) ?? recordings[0];
  const typed = recordings.filter(({ has_typed_labels }) => has_typed_labels).map(({ id }) => id);
  const opener = useRef<HTMLButtonElement>(null);

  const editPath = (recording: RecordingId | undefined): void => {
    setWanted(recording);
    setEditingPath(true);
  };
  const closePath = (): void => {
    setEditingPath(false);
    opener.current?.focus();
  };
  return (
    <section class="card design" aria-label="Design">
      <div class="design-halves">
        <div>
          <div class="design-heading">
            <h2>Design {design.subjects > 0 && <span class="quiet">{counted(design.subjects, "subject")}</span>}</h2>
            <ControlsChoice />
          </div>
          {design.subjects > 0 ? (
            <DesignGrid show={show} />
          ) : (
            <p class="quiet">Groups and conditions appear here once a recording can be read.</p>
          )}
          <AnnotatedConditions />
        </div>
        <div class="sources">
          <h3>Read from</h3>
          <p>{design.read_from.join(" ")}</p>
          <div class="row">
            <button
              ref={opener}
              aria-expanded={isEditingPath}
              disabled={uses_codes}
              onClick={() => setEditingPath(!isEditingPath)}
            >
              Correct how paths are read
            </button>
            {uses_codes && <span class="quiet">Paths are hidden while codes are on.</span>}
            {typed.length > 0 && (
              <button class="link" onClick={() => edit({ edit: "forget_labels", recordings: typed })}>
                Forget what was typed
              </button>
            )}
            {table && <RemoveTable />}
          </div>
          <ParticipantsTable />
        </div>
      </div>
      {isEditingPath && example && !uses_codes && (
        <PathEditor example={example.id} setExample={setWanted} close={closePath} />
      )}
      <KeptColumns />
      <StudyNotices actions={{ show, remove, editPath: uses_codes ? undefined : editPath }} />
    </section>
  );
}
