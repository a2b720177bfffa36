// Every dropped file, by shelf and path. The open study says which shelf a drop goes on, so that no path clashes. Each
// worker gets a copy, since a recording's parts find each other there. Files are never taken off, so undo finds them.

export interface DroppedFile {
  /** From the folder that was dropped, or a loose file's name. */
  path: string;
  file: Blob;
}

export const shelves = new Map<number, DroppedFile[]>();

export function putOnShelf(shelf: number, files: DroppedFile[]): void {
  shelves.set(shelf, [...(shelves.get(shelf) ?? []), ...files]);
}
