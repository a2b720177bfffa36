import type { JSX } from "preact";
import { catalogue } from "../state/study.ts";

export function Glossary(): JSX.Element {
  return (
    <div>
      <section class="card">
        <h2>The studies</h2>
        {catalogue.recipes.slice(1).map(([name, { table }]) => (
          <p key={name}>
            <strong>{table.title}.</strong> {table.about}
          </p>
        ))}
      </section>
      <section class="card">
        <h2>What each measure means</h2>
        {catalogue.measures.map(({ kind, title, formula, source, peers }) => (
          <div class="entry" key={kind}>
            <h3>{title}</h3>
            <p>{formula}</p>
            <p class="quiet">
              {peers} ({source})
            </p>
          </div>
        ))}
      </section>
    </div>
  );
}
