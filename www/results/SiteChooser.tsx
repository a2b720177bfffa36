import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { SiteChoice, Topic } from "../generated/entrospect.js";
import { askAbout, type Explored, pointAt, pointing } from "../state/explore.ts";

/** What a click on a map does, as a menu that also has the regions and the other kinds of sensor. */
export function SiteChooser({ explored, topic }: { explored: Explored; topic: Topic }): JSX.Element {
  const [sites, setSites] = useState<SiteChoice[]>([]);
  useEffect(() => {
    const outdated = new AbortController();
    // Whatever fails here fails for the views too, and they say so.
    askAbout(explored, (core) => core.sites(explored.scope, topic.feature), outdated.signal).then(
      (own) => own && setSites(own),
      () => setSites([]),
    );
    return () => outdated.abort();
  }, [explored.id, topic.feature]);
  const { sensor, area, showsLeakage = false } = pointing.value;
  const chosen = [sensor, area].find((own) => sites.some(({ name }) => name === own)) ?? "";
  const choose = (name: string): void => {
    const isSensor = sites.find((own) => own.name === name)?.is_sensor;
    pointAt({ sensor: isSensor ? name : undefined, area: isSensor === false ? name : undefined });
  };
  const options = (isSensor: boolean): JSX.Element[] =>
    sites
      .filter(({ is_sensor }) => is_sensor === isSensor)
      .map(({ name, label }) => (
        <option key={name} value={name}>
          {label}
        </option>
      ));
  const areas = topic.form === "microstates" ? "Classes" : topic.has_sources ? "Lobes" : "Regions";
  return (
    <>
      {topic.has_sources && (
        <label class="leakage" title="Shows where each parcel's estimate really comes from, with this cap">
          <input type="checkbox" checked={showsLeakage} onChange={() => pointAt({ showsLeakage: !showsLeakage })} />{" "}
          Show leakage
        </label>
      )}
      <select aria-label="Site" class="site" value={chosen} onChange={(event) => choose(event.currentTarget.value)}>
        <option value="">{topic.outcome || !topic.has_sites ? "The strongest site" : "The whole head"}</option>
        <optgroup label={areas}>{options(false)}</optgroup>
        <optgroup label={topic.has_sources ? "Parcels" : "Sensors"}>{options(true)}</optgroup>
      </select>
    </>
  );
}
