// Which views a topic has, by the form of its measure.
import type { JSX } from "preact";
import type { Topic } from "../generated/entrospect.js";
import { type Explored, pointing } from "../state/explore.ts";
import { Spectra } from "./Band.tsx";
import { Butterfly, MapsAt, Response } from "./Responses.tsx";
import { ViewCard } from "./ViewCard.tsx";

interface Props {
  explored: Explored;
  topic: Topic;
}

const isResponse = ({ form }: Topic): boolean => form === "evoked" || form === "time_frequency";

/** Whether its companion is the spectrum. */
export const hasSpectrum = ({ form }: Topic): boolean => ["channels", "pairs", "ordered_pairs"].includes(form);

/** The band that was dragged on the spectrum, if this topic shows that. */
export const bandFor = (topic: Topic): [number, number] | undefined =>
  hasSpectrum(topic) ? pointing.value.band : undefined;

/** Where on the head. */
export function OverTheHead(props: Props): JSX.Element {
  const { form, has_sites, is_of_channels } = props.topic;
  const band = bandFor(props.topic);
  if (props.topic.has_sources && pointing.value.showsLeakage) return <ViewCard {...props} view={{ of: "leakage" }} />;
  if (band) return <ViewCard {...props} view={{ of: "band", low: band[0], high: band[1] }} />;
  if (isResponse(props.topic) && !has_sites) return <MapsAt {...props} />;
  if (form === "microstates") return <ViewCard {...props} view={{ of: "classes" }} />;
  return <ViewCard {...props} view={{ of: form === "graph" && !is_of_channels ? "links" : "maps" }} />;
}

/** Every pair of a measure of pairs, and the connections between regions. */
export function Pairs(props: Props): JSX.Element {
  const hasCircle = props.topic.has_sources && props.topic.form === "pairs";
  return (
    <>
      <ViewCard {...props} view={{ of: hasCircle ? "links" : "matrix" }} />
      <ViewCard {...props} view={{ of: "connections" }} />
    </>
  );
}

/** What the values were taken from. */
export function Companions(props: Props): JSX.Element {
  const { form, has_sites, is_of_channels } = props.topic;
  if (isResponse(props.topic))
    return (
      <>
        {form === "evoked" && !has_sites && <Butterfly {...props} />}
        <Response key={form} {...props} />
      </>
    );
  if (form === "microstates") return <ViewCard {...props} view={{ of: "class_count" }} />;
  if (form === "graph") return <ViewCard {...props} view={is_of_channels ? { of: "links" } : { of: "strength" }} />;
  return <Spectra {...props} />;
}
