// The recipe, in the order in which it is carried out.
import type { ComponentChildren, JSX } from "preact";
import { Advanced } from "../analysis/Advanced.tsx";
import { Bands } from "../analysis/Bands.tsx";
import { Measures } from "../analysis/Measures.tsx";
import { RecipeCards } from "../analysis/RecipeCards.tsx";
import { Regions } from "../analysis/Regions.tsx";
import { Fold, FoldedSettings, SettingGrid } from "../analysis/Setting.tsx";
import { epochsSummary, measuresSummary, prepareSummary, statisticsSummary } from "../analysis/summaries.ts";
import { Tests } from "../analysis/Tests.tsx";
import { screen } from "../state/navigation.ts";
import { isAroundEvents, recipe } from "../state/recipe.ts";
import { catalogue } from "../state/study.ts";

interface StageProps {
  number: number;
  title: string;
  purpose: string;
  summary: string;
  children: ComponentChildren;
}

function Stage({ number, title, purpose, summary, children }: StageProps): JSX.Element {
  return (
    <section class="card stage" aria-label={title}>
      <div class="stage-head">
        <span class="stage-number" aria-hidden="true">
          {number}
        </span>
        <h2>{title}</h2>
        <span class="quiet">{purpose}</span>
        <p class="stage-summary">{summary}</p>
      </div>
      {children}
    </section>
  );
}

export function Analysis(): JSX.Element {
  const { table, built_in } = recipe.value;
  const unused = isAroundEvents(table.epochs) ? ["seconds", "overlap", "conditions"] : ["window", "baseline"];
  const hasSources = table.prepare.sources !== undefined;
  return (
    <div class="analysis">
      <RecipeCards />
      <div class="stages">
        <div class="analysis-head">
          <div>
            <h2>
              {table.title ?? "Your recipe"} {built_in === null && <span class="quiet">edited</span>}
            </h2>
            <p class="quiet">Every recording goes through these four steps. Results follow each change.</p>
          </div>
          <button class="primary" onClick={() => (screen.value = "Results")}>
            See results
          </button>
        </div>

        <Stage number={1} title="Prepare" purpose="Filter and clean the signal" summary={prepareSummary(table)}>
          <FoldedSettings
            within={{ part: "prepare" }}
            parameters={catalogue.prepare}
            settings={table.prepare}
            common={["band_pass", "notch", "reference", "ica", "exclude", "bad_channels", "sources"]}
          />
        </Stage>

        <Stage number={2} title="Epochs" purpose="Cut it into short pieces" summary={epochsSummary(table)}>
          <FoldedSettings
            within={{ part: "epochs" }}
            parameters={catalogue.epochs.filter(({ key }) => !unused.includes(key))}
            settings={table.epochs}
            common={["seconds", "conditions", "events", "window", "baseline", "reject"]}
          />
        </Stage>

        <Stage number={3} title="Measures" purpose="Turn the pieces into numbers" summary={measuresSummary(table)}>
          <Measures />
          <div class="aspects">
            <Bands />
            <section class="aspect" aria-label="Regions">
              <h3>Regions of the head</h3>
              {hasSources ? (
                <p class="help">
                  On the cortex, parcels are averaged within the lobes of each hemisphere: frontal, insula, cingulate,
                  temporal, parietal and occipital. Connections join those. The recipe's text, under Advanced, can add
                  regions of parcels.
                </p>
              ) : (
                <>
                  <p class="help">
                    Channels are averaged within each. Choose one, then click or drag over the head to change it.
                  </p>
                  <Regions set="regions" />
                </>
              )}
            </section>
          </div>
          <Fold title="More settings">
            <SettingGrid within={{ part: "spectrum" }} parameters={catalogue.spectrum} settings={table.spectrum} />
            {!hasSources && (
              <div class="aspects">
                <section class="aspect" aria-label="Regions for connections">
                  <h3>Regions for connections</h3>
                  <p class="help">Measures of two channels are averaged within and between these eight.</p>
                  <Regions set="connection_regions" />
                </section>
              </div>
            )}
          </Fold>
        </Stage>

        <Stage number={4} title="Statistics" purpose="Compare groups and conditions" summary={statisticsSummary(table)}>
          <Tests />
          <Fold title="More settings">
            <SettingGrid
              within={{ part: "general" }}
              parameters={catalogue.general.filter(({ key }) => key === "checks")}
              settings={{ checks: table.checks }}
            />
          </Fold>
        </Stage>

        <Advanced />
      </div>
    </div>
  );
}
