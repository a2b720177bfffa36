import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Channels } from "../parts/Channels.tsx";
import { EventOffer } from "../parts/EventOffer.tsx";
import { TablePreview } from "../parts/TablePreview.tsx";
import { Unstated } from "../parts/Unstated.tsx";
import { DesignCard } from "../recordings/DesignCard.tsx";
import { Events } from "../recordings/Events.tsx";
import { QualityCard } from "../recordings/QualityCard.tsx";
import { RecordingList } from "../recordings/RecordingList.tsx";
import { RemovalNote } from "../recordings/RemovalNote.tsx";
import type { Subset } from "../recordings/subset.ts";
import { Toolbar } from "../recordings/Toolbar.tsx";
import { useRemoval } from "../recordings/useRemoval.ts";
import { Waiting } from "../recordings/Waiting.tsx";
import { Welcome } from "../recordings/Welcome.tsx";
import { view } from "../state/study.ts";

export function Recordings(): JSX.Element {
  const count = view.value.recordings.length;
  const removal = useRemoval();
  const [subset, setSubset] = useState<Subset>();
  // A subset would hide the recordings that come later.
  useEffect(() => setSubset(undefined), [count]);
  return (
    <>
      {count === 0 ? (
        <>
          <Waiting actions={{ show: setSubset, remove: removal.remove }} />
          <Welcome />
        </>
      ) : (
        <>
          <Toolbar />
          <Unstated />
          <EventOffer />
          <DesignCard show={setSubset} remove={removal.remove} />
          <RecordingList subset={subset} showAll={() => setSubset(undefined)} remove={removal.remove} />
          <QualityCard />
          <Events />
          <TablePreview />
          <Channels />
        </>
      )}
      <RemovalNote removal={removal} />
    </>
  );
}
