// Every dropped file, by shelf and path. The open study says which shelf a drop goes on, so that no path clashes. Each
// worker gets a copy, since a recording's parts find each other there. Files are never taken off, so undo finds them.

export interface DroppedFile {
  /** From the folder that was dropped, or a loose file's name. */
  path: string;
  file: Blob;
}

export const shelves = new Map<number, DroppedFile[]>();

/** A new shelf may start as a copy of an `earlier` one, whose files make way for new ones of the same paths. */
export function putOnShelf(shelf: number, files: DroppedFile[], earlier: number | undefined): void {
  const paths = new Set(files.map(({ path }) => path));
  const there = shelves.get(shelf) ?? shelves.get(earlier ?? shelf)?.filter(({ path }) => !paths.has(path));
  shelves.set(shelf, [...(there ?? []), ...files]);
}
