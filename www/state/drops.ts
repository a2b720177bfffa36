// Files as the browser hands them over.
//
// Chromium has three ways to list a folder, and each leaves something out without a sign:
// - a folder input leaves out symbolic links, and takes only one folder;
// - entries leave out links too, and cannot be listed at all on a page that was opened from disk;
// - handles also leave out names that it thinks unsafe, such as those with a colon, which every 4D database has.
import { badInput } from "../core/problems.ts";
import type { DroppedFile } from "../core/shelves.ts";
import type { Problem } from "../generated/entrospect.js";

export interface Drop {
  /** No two things in a batch have one name, so there are several only if two files or folders had. */
  batches: DroppedFile[][];
  problems?: Problem[];
  isExample?: boolean;
  /** The least trustworthy way in which one of its folders was listed. */
  listedBy?: "entries" | "handles";
}

/** Each item is a loose file, or the files of one folder. */
function inBatches(items: DroppedFile[][]): DroppedFile[][] {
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

export function fromInput(chosen: File[]): Drop {
  const files = chosen.map((file) => ({ path: file.webkitRelativePath || file.name, file }));
  if (chosen[0]?.webkitRelativePath) return { batches: [files], listedBy: "entries" };
  return { batches: inBatches(files.map((file) => [file])) };
}

async function filesOfEntry(entry: FileSystemEntry, path: string): Promise<DroppedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((got, failed) => (entry as FileSystemFileEntry).file(got, failed));
    return [{ path, file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  // A folder's entries come some at a time, and then none.
  for (let count = -1; count < children.length;) {
    count = children.length;
    children.push(...(await new Promise<FileSystemEntry[]>((got, failed) => reader.readEntries(got, failed))));
  }
  return (await Promise.all(children.map((child) => filesOfEntry(child, `${path}/${child.name}`)))).flat();
}

type FolderHandle = FileSystemDirectoryHandle & { values(): AsyncIterable<FolderHandle | FileSystemFileHandle> };
type Item = DataTransferItem & { getAsFileSystemHandle?(): Promise<FolderHandle | null> };

async function filesOfHandle(folder: FolderHandle, path: string): Promise<DroppedFile[]> {
  const files: DroppedFile[] = [];
  for await (const child of folder.values()) {
    if (child.kind === "file") files.push({ path: `${path}/${child.name}`, file: await child.getFile() });
    else files.push(...(await filesOfHandle(child, `${path}/${child.name}`)));
  }
  return files;
}

interface Listed extends Pick<Drop, "listedBy"> {
  files: DroppedFile[];
  problem?: Problem;
}

async function listFolder(entry: FileSystemEntry, asked: Promise<FolderHandle | null> | undefined): Promise<Listed> {
  const handle = await asked?.catch(() => null);
  const byEntries = await filesOfEntry(entry, entry.name).catch(() => undefined);
  if (byEntries) return { files: byEntries, listedBy: "entries" };
  const byHandles = handle && (await filesOfHandle(handle, entry.name).catch(() => undefined));
  if (byHandles) return { files: byHandles, listedBy: "handles" };
  const remedy = "Pick it with “Choose a folder” instead.";
  return { files: [], problem: badInput("the browser would not list this folder", remedy, entry.name) };
}

const filesAmong = (transfer: DataTransfer): Item[] => Array.from(transfer.items).filter(({ kind }) => kind === "file");

/** Must be called during the drop event, after which the browser empties the transfer. */
export async function fromDrop(transfer: DataTransfer): Promise<Drop> {
  const listing = filesAmong(transfer).map(async (item): Promise<Listed> => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return listFolder(entry, item.getAsFileSystemHandle?.());
    const file = item.getAsFile();
    return { files: file ? [{ path: file.name, file }] : [] };
  });
  const listed = await Promise.all(listing);
  const ways = listed.flatMap(({ listedBy }) => listedBy ?? []);
  return {
    batches: inBatches(listed.map(({ files }) => files)),
    problems: listed.flatMap(({ problem }) => problem ?? []),
    listedBy: ways.includes("handles") ? "handles" : ways[0],
  };
}

/** During the drop event. */
export function isOneFolder(transfer: DataTransfer): boolean {
  const items = filesAmong(transfer);
  return items.length === 1 && Boolean(items[0]?.webkitGetAsEntry()?.isDirectory);
}
