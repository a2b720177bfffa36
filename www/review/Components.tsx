import type { JSX } from "preact";
import type { Component } from "../generated/entrospect.js";
import { Picture } from "../parts/Picture.tsx";
import { componentVerdicts, toggleComponent } from "../state/review.ts";

function ComponentRow({ component, index }: { component: Component; index: number }): JSX.Element {
  const { label, evidence, variance_share, figures } = component;
  const { bad, by_hand } = componentVerdicts.value[index] ?? component.verdict;
  const number = index + 1;
  return (
    <div class={bad ? "component removed" : "component"}>
      <div>
        <label>
          <input
            type="checkbox"
            aria-label={`Remove component ${number}`}
            checked={bad}
            onChange={() => toggleComponent(index)}
          />{" "}
          <strong>
            {number}: {label}
          </strong>
          {bad && ", removed"}
          {by_hand && (bad ? " by hand" : ", kept by hand")}
        </label>
        <p class="quiet">
          {(100 * variance_share).toFixed(1)}% of the variance. {evidence}
        </p>
      </div>
      {figures.map && <Picture drawing={figures.map} label={`Map of component ${number}`} />}
      <Picture drawing={figures.trace} label={`Trace of component ${number}`} />
      <Picture drawing={figures.spectrum} label={`Spectrum of component ${number}`} />
    </div>
  );
}

export function Components({ components }: { components: Component[] }): JSX.Element | null {
  if (components.length === 0) return null;
  return (
    <section class="card" aria-label="Independent components">
      <h2>Independent components</h2>
      <p class="quiet">
        Labels are suggested by fixed rules; an unclassified component is one that no rule explains. Tick a component to
        remove it.
      </p>
      {components.map((component, index) => (
        <ComponentRow key={index} component={component} index={index} />
      ))}
    </section>
  );
}
