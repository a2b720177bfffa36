import type { JSX } from "preact";
import { edit, view } from "../state/study.ts";
import { LabelBox } from "./LabelBox.tsx";
import type { Subset } from "./subset.ts";
import { counted, named } from "./words.ts";

/** A wrong pattern can make hundreds of either. */
const MOST_GROUPS = 40;
const MOST_CONDITIONS = 20;

/** A group's or a condition's name, where a new one renames it for all its recordings. */
function Heading({ kind, name }: { kind: "group" | "condition"; name: string }): JSX.Element {
  const recordings = view.value.recordings.filter(({ member }) => member[kind] === name).map(({ id }) => id);
  if (name === "") return <span class="fixed-name quiet">no {kind}</span>;
  // A condition that comes from annotations is no recording's label.
  if (recordings.length === 0) return <span class="fixed-name">{name}</span>;
  return (
    <div class="renamable" data-name={name} title={`Rename this ${kind}`}>
      <LabelBox
        label={`Rename the ${kind} ${name}`}
        value={name}
        commit={(text) => edit({ edit: "label", recordings, labels: { [kind]: text } })}
      />
    </div>
  );
}

/** How many subjects each group has in each condition. */
export function DesignGrid({ show }: { show: (subset: Subset) => void }): JSX.Element {
  const { design, tasks } = view.value;
  const conditions = design.conditions.some(Boolean) ? design.conditions.slice(0, MOST_CONDITIONS) : [];
  const tooMany = [
    design.groups.length > MOST_GROUPS && `${design.groups.length} groups`,
    design.conditions.length > MOST_CONDITIONS && `${design.conditions.length} conditions`,
  ].filter(Boolean);
  const showCell = (group: string, condition?: string): void => {
    const inGroup = tasks.filter(({ member }) => member.group === group);
    const inCell = inGroup.filter(({ member }) => condition === undefined || member.condition === condition);
    const name = named("group", group) + (condition === undefined ? "" : `, ${named("condition", condition)}`);
    show({ recordings: inCell.map(({ recording }) => recording), name });
  };
  return (
    <div class="design-grid" tabIndex={0} role="group" aria-label="Subjects by group and condition">
      <table data-testid="design">
        {tooMany.length > 0 && <caption class="quiet">Not all of the {tooMany.join(" and ")} are shown.</caption>}
        {conditions.length > 0 && (
          <thead>
            <tr>
              <td />
              <td class="axis" colSpan={conditions.length}>
                Condition
              </td>
            </tr>
            <tr>
              <td class="axis">Group</td>
              {conditions.map((condition, column) => (
                <th key={column} scope="col">
                  <Heading kind="condition" name={condition} />
                </th>
              ))}
              <td />
            </tr>
          </thead>
        )}
        <tbody>
          {design.groups.slice(0, MOST_GROUPS).map((group, row) => {
            const size = design.group_sizes[row] ?? 0;
            return (
              <tr key={row}>
                <th scope="row">
                  <Heading kind="group" name={group} />
                  {group === design.controls && <span class="tag">controls</span>}
                </th>
                {conditions.map((condition, column) => {
                  const subjects = design.cells[row]?.[column] ?? 0;
                  return (
                    <td key={column}>
                      <button
                        class={subjects < size ? "cell incomplete" : "cell"}
                        title="Show these recordings"
                        disabled={subjects === 0}
                        onClick={() => showCell(group, condition)}
                      >
                        {subjects}
                      </button>
                    </td>
                  );
                })}
                <td class="chip">
                  <button
                    class={conditions.length > 0 ? "link" : "cell"}
                    title="Show these recordings"
                    onClick={() => showCell(group)}
                  >
                    {counted(size, "subject")}
                  </button>
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
