// One of the linked views: its title, its chart and its downloads.
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { asProblem } from "../core/problems.ts";
import type { AxisPlace, Problem, ShownPanel, Topic, ViewKind } from "../generated/entrospect.js";
import { Chart } from "../parts/Chart.tsx";
import { FigureFiles } from "../parts/FigureFiles.tsx";
import { Problems } from "../parts/Notices.tsx";
import { askAbout, type Explored, pointing } from "../state/explore.ts";
import { masked } from "../state/study.ts";

interface Props {
  explored: Explored;
  topic: Topic;
  view: ViewKind;
  /** In place of the view's own title. */
  heading?: ComponentChildren;
  /** Between the heading and the chart. */
  children?: ComponentChildren;
  /** Likewise, once there is a panel to control. */
  controls?: (panel: ShownPanel) => ComponentChildren;
  overlay?: (axis: AxisPlace, panel: ShownPanel) => ComponentChildren;
}

/** The last answer stays on the screen while the next is made. */
export function ViewCard({ explored, topic, view, heading, children, controls, overlay }: Props): JSX.Element {
  const { sensor = null, area = null } = pointing.value;
  const question = JSON.stringify([explored.id, topic.key, view, sensor, area]);
  const [answer, setAnswer] = useState<{ question: string; panel?: ShownPanel; problem?: Problem }>();
  useEffect(() => {
    const outdated = new AbortController();
    askAbout(explored, (core) => core.panel(explored.scope, { topic, sensor, area }, view), outdated.signal).then(
      (panel) => panel && setAnswer({ question, panel }),
      (thrown: unknown) => setAnswer({ question, problem: asProblem(thrown) }),
    );
    return () => outdated.abort();
  }, [question]);
  const { panel, problem } = answer ?? {};
  return (
    <figure class={`view ${view.of}`} data-view={view.of} aria-busy={answer?.question !== question}>
      <div class="view-heading">
        {heading ??
          (panel && (
            <h3 title={panel.title} aria-level={explored.scope === "cohort" ? 3 : 2}>
              {panel.title}
            </h3>
          ))}
        {panel?.chart && <FigureFiles name={panel.name} chart={panel.chart} />}
      </div>
      {children}
      {panel?.chart && controls?.(panel)}
      <Problems problems={[masked(problem)]} />
      {panel?.chart ? (
        <>
          <Chart chart={panel.chart} label={panel.title} isLinked overlay={(axis) => overlay?.(axis, panel)} />
          <figcaption title={panel.caption}>{panel.caption}</figcaption>
        </>
      ) : (
        <p class="absent">{panel?.caption ?? (problem ? "" : "Working…")}</p>
      )}
    </figure>
  );
}
