// Files as the browser hands them over.
import { badInput } from "../core/problems.ts";
import type { DroppedFile } from "../core/shelves.ts";
import type { Problem } from "../generated/entrospect.js";

export interface Drop {
  /** No two things in a batch have one name, so there are several only if two files or folders had. */
  batches: DroppedFile[][];
  problems?: Problem[];
  isExample?: boolean;
}

/** Each item is a loose file, or the files of one folder. */
export function inBatches(items: DroppedFile[][]): DroppedFile[][] {
  const batches: DroppedFile[][][] = [];
  const seen = new Map<string, number>();
  for (const item of items) {
    const name = item[0]?.path.split("/")[0];
    if (name === undefined) continue;
    const namesakes = seen.get(name) ?? 0;
    seen.set(name, namesakes + 1);
    (batches[namesakes] ??= []).push(item);
  }
  return batches.map((batch) => batch.flat());
}

export function fromInput(chosen: FileList | null): Drop {
  const files = Array.from(chosen ?? [], (file) => ({ path: file.webkitRelativePath || file.name, file }));
  const isFolder = Boolean(chosen?.[0]?.webkitRelativePath);
  return { batches: inBatches(isFolder ? [files] : files.map((file) => [file])) };
}

async function filesIn(entry: FileSystemEntry, path: string): Promise<DroppedFile[]> {
  if (entry.isFile)
    return [{ path, file: await new Promise<File>((got, failed) => (entry as FileSystemFileEntry).file(got, failed)) }];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  // A folder's entries come in batches, until one is empty.
  for (let count = -1; count < children.length;) {
    count = children.length;
    children.push(...(await new Promise<FileSystemEntry[]>((got, failed) => reader.readEntries(got, failed))));
  }
  return (await Promise.all(children.map((child) => filesIn(child, `${path}/${child.name}`)))).flat();
}

type Folder = FileSystemDirectoryHandle & { values(): AsyncIterable<Folder | FileSystemFileHandle> };
type Item = DataTransferItem & { getAsFileSystemHandle?(): Promise<FileSystemHandle | null> };

/** Chromium cannot list an entry on a page that was opened from disk, but it can list a handle. */
async function filesUnder(folder: Folder, path: string): Promise<DroppedFile[]> {
  const files: DroppedFile[] = [];
  for await (const child of folder.values()) {
    if (child.kind === "file") files.push({ path: `${path}/${child.name}`, file: await child.getFile() });
    else files.push(...(await filesUnder(child, `${path}/${child.name}`)));
  }
  return files;
}

async function folderFiles(
  entry: FileSystemEntry,
  asked: Promise<FileSystemHandle | null> | undefined,
): Promise<DroppedFile[]> {
  try {
    const handle = await asked?.catch(() => null);
    return await (handle ? filesUnder(handle as Folder, entry.name) : filesIn(entry, entry.name));
  } catch {
    const remedy = "Pick it with “Choose a folder” instead.";
    throw badInput("the browser would not list this folder", remedy, entry.name);
  }
}

/** Must be called during the drop event, after which the browser empties the transfer. */
export async function fromDrop(transfer: DataTransfer): Promise<Drop> {
  const items = Array.from(transfer.items).filter(({ kind }) => kind === "file");
  const found = items.map((item: Item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return folderFiles(entry, item.getAsFileSystemHandle?.());
    return Promise.resolve(file ? [{ path: file.name, file }] : []);
  });
  return { batches: inBatches(await Promise.all(found)) };
}
