import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { RecordingId } from "../generated/entrospect.js";
import { view } from "../state/study.ts";
import { BulkEdit } from "./BulkEdit.tsx";
import { covariateColumn, filtered, HOLDS, LABELS, NAME, type Order, sorted } from "./columns.ts";
import { PassedOver } from "./PassedOver.tsx";
import { RecordingTable } from "./RecordingTable.tsx";
import { STATUS } from "./standing.ts";
import type { Subset } from "./subset.ts";
import { useSelection } from "./useSelection.ts";

interface Props {
  subset: Subset | undefined;
  showAll: () => void;
  remove: (recordings: RecordingId[]) => void;
}

function namesInUse(key: "group" | "condition"): string[] {
  return [...new Set(view.value.recordings.map(({ member }) => member[key]))].filter(Boolean).sort();
}

/** Every recording with its labels, to sort, filter, select and edit. */
export function RecordingList({ subset, showAll, remove }: Props): JSX.Element {
  const { recordings, uses_codes } = view.value;
  const [filter, setFilter] = useState("");
  const [order, setOrder] = useState<Order>();

  const kept = view.value.covariates.filter(({ is_kept }) => is_kept || !uses_codes);
  const covariates = kept.map(({ name }) => covariateColumn(name));
  const columns = [NAME, ...LABELS, ...covariates, HOLDS, STATUS];
  const known = { group: namesInUse("group"), condition: namesInUse("condition") };

  const wanted = new Set(subset?.recordings);
  const matching = filtered(subset ? recordings.filter(({ id }) => wanted.has(id)) : recordings, columns, filter);
  const sortColumn = columns.find(({ key }) => key === order?.key);
  const rows = order && sortColumn ? sorted(matching, sortColumn, order.isDescending) : matching;
  const selection = useSelection(rows.map(({ id }) => id));

  const card = useRef<HTMLElement>(null);
  useEffect(() => {
    if (!subset) return;
    setFilter("");
    card.current?.focus({ preventScroll: true });
    card.current?.scrollIntoView({ block: "nearest" });
  }, [subset]);

  return (
    <section class="card recording-list" aria-label="List of files" tabIndex={-1} ref={card}>
      <div class="row">
        <input
          class="filter"
          aria-label="Filter the rows"
          placeholder="Filter"
          value={filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
        {subset && (
          <button class="subset" title="Show every recording" onClick={showAll}>
            Only {subset.name} <span aria-hidden="true">✕</span>
          </button>
        )}
        <span class="quiet" aria-live="polite">
          {rows.length < recordings.length && `${rows.length} of ${recordings.length}`}
        </span>
        <span class="spacer" />
        {selection.recordings.length > 0 ? (
          <BulkEdit selection={selection} known={known} remove={remove} />
        ) : (
          recordings.length > 1 && <span class="quiet">Tick rows to change many at once. Shift ticks a range.</span>
        )}
      </div>
      <RecordingTable
        rows={rows}
        covariates={covariates}
        known={known}
        order={order}
        sortBy={(key) => setOrder({ key, isDescending: order?.key === key && !order.isDescending })}
        selection={selection}
        remove={remove}
      />
      {rows.length === 0 && <p class="quiet">No recording matches.</p>}
      <PassedOver />
    </section>
  );
}
