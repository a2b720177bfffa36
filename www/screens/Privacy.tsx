import type { JSX } from "preact";
import { keptInWords } from "../parts/Kept.tsx";
import { Grid } from "../parts/Grid.tsx";
import { KeptColumns } from "../recordings/KeptColumns.tsx";
import { prepare } from "../state/downloads.ts";
import { forgetEverything, isKeeping, keep, keptState, stopKeeping } from "../state/keeping.ts";
import { catalogue, setCodes, view } from "../state/study.ts";

/** Each dependency's name, version and licence. */
declare const LICENCES: string[][];
declare const FREESURFER_LICENCE: string;

function Storage(): JSX.Element {
  return (
    <section class="card">
      <h2>What is stored</h2>
      <p>By default, nothing: no cookie, no local storage and no cache of your files. Closing the tab ends it all.</p>
      <label>
        <input
          type="checkbox"
          checked={isKeeping.value}
          onChange={() => (isKeeping.value ? prepare(stopKeeping) : keep())}
        />{" "}
        Keep my work in this browser across a reload or a crash
      </label>
      <p class="quiet">
        That keeps the recipe, the participants table, your decisions, the results, each recording's name and content
        hash, and your annotations and what you typed on Clinical, with the real names even while codes are on. It keeps
        no traces, no reference, and nothing from a file's patient fields. The results can include averaged responses,
        coarse single trials and scattered maps of the signal. It is not encrypted, and other pages opened from this
        disk may be able to read it, so leave it off on a shared computer.
      </p>
      <div class="row">
        <button onClick={() => prepare(forgetEverything)}>Forget everything</button>
        <span role="status">{keptInWords(keptState.value)}</span>
      </div>
    </section>
  );
}

export function Privacy(): JSX.Element {
  const usesCodes = view.value.uses_codes;
  const policy = document.querySelector<HTMLMetaElement>("meta[http-equiv]")?.content ?? "";
  return (
    <div class="prose">
      <section class="card">
        <h2>Nothing leaves this machine</h2>
        <p>
          Your files are read and analysed inside this tab. The page's security policy names no network source, so the
          browser itself blocks every request for a script, picture, font or connection, from the page or its workers.
          It cannot restrain browser extensions.
        </p>
        <pre>{policy.replaceAll("; ", ";\n")}</pre>
        <p class="quiet">
          To check: turn the network off and use the page, or open the developer tools (F12), where the Network tab
          shows no request and the Application or Storage tab shows what is stored.
        </p>
      </section>
      <section class="card">
        <h2>Names</h2>
        <p>
          Names, birth dates and record numbers in file headers are never shown, and never enter a report, a table or a
          study file.
        </p>
        <label>
          <input type="checkbox" checked={usesCodes} onChange={() => setCodes(!usesCodes)} /> Replace the names of files
          and subjects with codes, on screen and in every file that is saved
        </label>
        <KeptColumns />
        <p class="quiet">
          Codes follow the order of the list, so they change when recordings are added or removed. The names of groups,
          conditions and channels stay. To share a recording itself, export it from Review or Results.
        </p>
      </section>
      <Storage />
      <section class="card">
        <h2>Entrospect {catalogue.version}</h2>
        <p>A research tool. It is not a medical device and gives no diagnosis. Licensed under MIT or Apache-2.0.</p>
        <details>
          <summary>Licences of the {LICENCES.length} libraries in this page</summary>
          <Grid title="Libraries" header={["Library", "Version", "Licence"]} rows={LICENCES} />
        </details>
        <details>
          <summary>The template head is derived from FreeSurfer's fsaverage, under its licence</summary>
          {FREESURFER_LICENCE.split(/\r?\n\r?\n/).map((paragraph) => (
            <p key={paragraph}>{paragraph}</p>
          ))}
        </details>
      </section>
    </div>
  );
}
