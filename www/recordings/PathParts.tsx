import { Fragment, type JSX } from "preact";
import type { PathPart, Role } from "../generated/entrospect.js";

const ROLES: Record<Role, string> = { subject: "subject", group: "group", condition: "condition", ignored: "not used" };

/** A path cut into its parts, with the choice of a role under each. */
export function PathParts({ parts, change }: { parts: PathPart[]; change: (parts: PathPart[]) => void }): JSX.Element {
  return (
    <div class="path-parts">
      {parts.map((part, index) => (
        <Fragment key={index}>
          <label class={part.role}>
            <code>{part.text}</code>
            <select
              aria-label={`Part ${index + 1}, ${part.text}`}
              value={part.role}
              onChange={(event) => change(parts.with(index, { ...part, role: event.currentTarget.value as Role }))}
            >
              {Object.entries(ROLES).map(([role, name]) => (
                <option key={role} value={role}>
                  {name}
                </option>
              ))}
            </select>
          </label>
          {part.separator && <code class="separator">{part.separator}</code>}
        </Fragment>
      ))}
    </div>
  );
}
