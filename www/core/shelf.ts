// Every dropped file by its path. Each worker gets a copy, since a recording's parts find each other there.
export const shelf = { version: 0, files: new Map<string, Blob>() };

export function shelve(files: { place: string; file: Blob }[]): void {
  for (const { place, file } of files) shelf.files.set(place, file);
  shelf.version++;
}

export function unshelve(isUnwanted: (place: string) => boolean): void {
  for (const place of shelf.files.keys()) if (isUnwanted(place)) shelf.files.delete(place);
  shelf.version++;
}
