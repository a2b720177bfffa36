import type { JSX } from "preact";
import { chooseFiles, chooseFolder } from "../parts/Choosers.tsx";
import { addExample, addExampleRecording, addExampleStudy } from "../state/adding.ts";

export function Welcome(): JSX.Element {
  return (
    <section class="welcome">
      <h2>Drop MEG or EEG files here</h2>
      <p>One recording or a folder of them. Entropies, spectra, connectivity and group statistics follow in seconds.</p>
      <div class="row">
        <button class="primary" onClick={chooseFiles}>
          Choose files
        </button>
        <button onClick={chooseFolder}>Choose a folder</button>
      </div>
      <p class="quiet">
        EDF, BDF, BrainVision, EEGLAB, FieldTrip, FIF, CTF, 4D, KIT, EGI, Neuroscan, Curry, ANT Neuro, Nihon Kohden,
        Nicolet, Persyst, BCI2000, NEDF, GDF, XDF, MATLAB, NumPy and text tables; BIDS folders, zips and saved studies.
      </p>
      <p class="quiet">Nothing leaves this machine: the page cannot reach the network.</p>
      <div class="row">
        <button class="link" onClick={addExampleRecording}>
          Try an example (simulated)
        </button>
        <button class="link" onClick={addExampleStudy}>
          Try the example study (27 simulated children)
        </button>
      </div>
      <div class="row">
        <button class="link" onClick={() => void addExample("evoked")}>
          Responses to faces (simulated)
        </button>
        <button class="link" onClick={() => void addExample("microstates")}>
          Microstates in two groups (simulated)
        </button>
      </div>
    </section>
  );
}
