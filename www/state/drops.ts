// Files as the browser hands them over.
import type { Dropped } from "./study.ts";

export function fromInput(files: FileList | null): Dropped[] {
  return Array.from(files ?? [], (file) => ({ place: file.webkitRelativePath || file.name, file }));
}

async function filesIn(entry: FileSystemEntry, place: string): Promise<Dropped[]> {
  if (entry.isFile)
    return [
      { place, file: await new Promise<File>((got, failed) => (entry as FileSystemFileEntry).file(got, failed)) },
    ];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  // A folder's entries come in batches, until one is empty.
  for (let count = -1; count < children.length;) {
    count = children.length;
    children.push(...(await new Promise<FileSystemEntry[]>((got, failed) => reader.readEntries(got, failed))));
  }
  return (await Promise.all(children.map((child) => filesIn(child, `${place}/${child.name}`)))).flat();
}

type Folder = FileSystemDirectoryHandle & { values(): AsyncIterable<Folder | FileSystemFileHandle> };
type Item = DataTransferItem & { getAsFileSystemHandle?(): Promise<FileSystemHandle | null> };

/** Chromium cannot list an entry on a page that was opened from disk, but it can list a handle. */
async function filesUnder(folder: Folder, place: string): Promise<Dropped[]> {
  const files: Dropped[] = [];
  for await (const child of folder.values()) {
    if (child.kind === "file") files.push({ place: `${place}/${child.name}`, file: await child.getFile() });
    else files.push(...(await filesUnder(child, `${place}/${child.name}`)));
  }
  return files;
}

async function folderFiles(
  entry: FileSystemEntry,
  asked: Promise<FileSystemHandle | null> | undefined,
): Promise<Dropped[]> {
  try {
    const handle = await asked?.catch(() => null);
    return await (handle ? filesUnder(handle as Folder, entry.name) : filesIn(entry, entry.name));
  } catch {
    const remedy = "Pick it with “Choose a folder” instead.";
    throw { file: entry.name, cause: "the browser would not list this folder", remedy, kind: "bad_input" };
  }
}

/** Must be called during the drop event, after which the browser empties the transfer. */
export async function fromDrop(transfer: DataTransfer): Promise<Dropped[]> {
  const items = Array.from(transfer.items).filter(({ kind }) => kind === "file");
  const found = items.map((item: Item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return folderFiles(entry, item.getAsFileSystemHandle?.());
    return Promise.resolve(file ? [{ place: file.name, file }] : []);
  });
  return (await Promise.all(found)).flat();
}
