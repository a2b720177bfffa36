import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { RecordingId, RecordingView } from "../generated/entrospect.js";
import { view } from "../state/study.ts";
import { type Column, HOLDS, LABELS, NAME, type Order } from "./columns.ts";
import { type KnownLabels, RecordingRow } from "./RecordingRow.tsx";
import { STATUS } from "./standing.ts";
import type { Selection } from "./useSelection.ts";

/** Only the rows near those in view are drawn, so all must have one height. */
const ROW_PIXELS = 30;
/** The rows that are drawn change a block at a time, with at least one block to spare above and below. */
const BLOCK_ROWS = 12;

interface Props {
  rows: RecordingView[];
  covariates: Column[];
  known: KnownLabels;
  order: Order | undefined;
  sortBy: (key: string) => void;
  selection: Selection;
  remove: (recordings: RecordingId[]) => void;
}

/** In characters. It goes by every recording, so that no column moves as rows scroll by or are filtered. */
function widthOf({ heading, textOf }: Column, least: number, most: number): number {
  const longest = view.value.recordings.reduce((longest, row) => Math.max(longest, textOf(row).length), heading.length);
  return Math.min(most, Math.max(least, longest));
}

function Gap({ rows }: { rows: number }): JSX.Element | null {
  return rows > 0 ? <tr aria-hidden="true" style={{ height: `${rows * ROW_PIXELS}px` }} /> : null;
}

export function RecordingTable({ rows, covariates, known, order, sortBy, selection, remove }: Props): JSX.Element {
  const [topBlock, setTopBlock] = useState(0);
  const block = Math.min(topBlock, Math.floor(rows.length / BLOCK_ROWS));
  const first = Math.max(0, block - 1) * BLOCK_ROWS;
  const drawn = rows.slice(first, (block + 2) * BLOCK_ROWS + Math.ceil(innerHeight / ROW_PIXELS));

  const sized: [Column, number][] = [
    [NAME, widthOf(NAME, 14, covariates.length > 0 ? 36 : 46) + 2],
    ...LABELS.map((column): [Column, number] => [column, widthOf(column, 7, 22) + 5]),
    ...covariates.map((column): [Column, number] => [column, widthOf(column, 3, 18) + 4]),
    [HOLDS, widthOf(HOLDS, 8, 70) + 1],
    [STATUS, 16],
  ];
  const leastWidth = sized.reduce((sum, [, width]) => sum + width, 10);
  const isAllSelected = rows.length > 0 && selection.recordings.length === rows.length;
  const direction = order?.isDescending ? "descending" : "ascending";
  return (
    <div
      class="recording-table"
      onScroll={(event) => setTopBlock(Math.floor(event.currentTarget.scrollTop / ROW_PIXELS / BLOCK_ROWS))}
    >
      <table
        class={covariates.length > 0 ? "roster wide" : "roster"}
        aria-rowcount={rows.length + 1}
        style={{ minWidth: `${leastWidth}ch`, "--row": `${ROW_PIXELS}px` }}
      >
        <thead>
          <tr aria-rowindex={1}>
            <td class="select">
              <input
                type="checkbox"
                aria-label="Select every row"
                checked={isAllSelected}
                indeterminate={!isAllSelected && selection.recordings.length > 0}
                onChange={() => selection.set(isAllSelected ? [] : rows.map(({ id }) => id))}
              />
            </td>
            {sized.map(([column, width]) => (
              <th
                key={column.key}
                scope="col"
                class={covariates.includes(column) ? undefined : column.key}
                aria-sort={order?.key === column.key ? direction : undefined}
                style={{ width: `${width}ch` }}
              >
                <button title={`Sort by ${column.heading}`} onClick={() => sortBy(column.key)}>
                  {column.heading}
                </button>
              </th>
            ))}
            <td class="remove" />
          </tr>
        </thead>
        <tbody>
          <Gap rows={first} />
          {drawn.map((recording, index) => (
            <RecordingRow
              key={recording.id}
              recording={recording}
              rowNumber={first + index + 2}
              covariates={covariates}
              known={known}
              selection={selection}
              remove={remove}
            />
          ))}
          <Gap rows={rows.length - first - drawn.length} />
        </tbody>
      </table>
    </div>
  );
}
