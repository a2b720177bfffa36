import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { type Source, sourceKey } from "../core/jobs.ts";
import type { AxisPlace } from "../generated/entrospect.js";
import { Chart } from "../parts/Chart.tsx";
import { FigureFiles } from "../parts/FigureFiles.tsx";
import { inPixels } from "../parts/pixels.ts";
import { masked } from "../state/study.ts";
import { trendsOf } from "../state/trends.ts";
import type { Frame } from "./frame.ts";

interface Props {
  source: Source;
  bad: string[];
  frame: Frame;
  goTo: (time: number) => void;
}

/** They fill in from the left. The page on the screen is marked, and a click goes there. */
export function Trends({ source, bad, frame, goTo }: Props): JSX.Element {
  const { shown, problem } = useMemo(() => trendsOf(source, bad), [sourceKey(source), JSON.stringify(bad)]).value;
  const overlay = ({ left, top, width, height, high }: AxisPlace): JSX.Element => (
    <div
      class="over-trends"
      data-testid="trends"
      style={inPixels({ left, top, width, height })}
      onClick={(event) => goTo((high * (event.clientX - event.currentTarget.getBoundingClientRect().left)) / width)}
    >
      <div style={inPixels({ left: (width * frame.start) / high, width: (width * frame.seconds) / high })} />
    </div>
  );
  const why = masked(problem);
  return (
    <figure class="trends" aria-busy={!problem && shown?.share !== 1}>
      {shown && <Chart chart={shown.chart} label="Trends over the whole recording" overlay={overlay} />}
      <figcaption>
        {why && `No trends: ${why.cause}. ${why.remedy} `}
        {!why && shown?.share !== 1 && (
          <strong>{Math.floor(100 * (shown?.share ?? 0))}% of the trends are done. </strong>
        )}
        {shown?.caption} {shown?.share === 1 && <FigureFiles name="trends" chart={shown.chart} />}
      </figcaption>
    </figure>
  );
}
