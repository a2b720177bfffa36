// The study's files, one at a time or all together.
import { asPng, figureWidth, prepare, save } from "./downloads.ts";
import { cohortReport, measured } from "./results.ts";
import { markSaved, withHashes } from "./saving.ts";
import { pool } from "./workers.ts";

export function saveFile(name: string): void {
  const now = measured.value;
  if (now) prepare(async () => save(name, await pool.run((core) => core.file(now.study, now.outcomes, name))));
}

export function saveEverything(): void {
  const now = measured.value;
  if (!now) return;
  prepare(async () => {
    const [{ study, outcomes }, { sections }] = await Promise.all([
      withHashes(now),
      cohortReport.current.value ?? pool.run((core) => core.report(now.study, now.outcomes)),
    ]);
    const figures = sections.flatMap(({ figures }) => figures);
    const pictures: Blob[] = [];
    for (const { drawing } of figures) pictures.push(await asPng(drawing));
    const names = figures.map(({ name }) => name);
    save(
      "entrospect-results.zip",
      await pool.run((core) => core.zip(study, outcomes, figureWidth.value, names, pictures)),
    );
    if (measured.value === now) markSaved();
  });
}
