// Files as the browser hands them over.
import type { Dropped } from "./study.ts";

export function fromInput(files: FileList | null): Dropped[] {
  return Array.from(files ?? [], (file) => {
    const [root = "", ...below] = file.webkitRelativePath.split("/");
    return { root, path: below.length > 0 ? below.join("/") : file.name, file };
  });
}

async function filesIn(entry: FileSystemEntry, root: string, path: string): Promise<Dropped[]> {
  if (entry.isFile)
    return [
      { root, path, file: await new Promise<File>((got, failed) => (entry as FileSystemFileEntry).file(got, failed)) },
    ];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  // A folder's entries come in batches, until one is empty.
  for (let count = -1; count < children.length;) {
    count = children.length;
    children.push(...(await new Promise<FileSystemEntry[]>((got, failed) => reader.readEntries(got, failed))));
  }
  return (
    await Promise.all(children.map((child) => filesIn(child, root, path === "" ? child.name : `${path}/${child.name}`)))
  ).flat();
}

/** Must be called during the drop event, after which the browser empties the transfer. */
export async function fromDrop(transfer: DataTransfer): Promise<Dropped[]> {
  const items = Array.from(transfer.items).filter(({ kind }) => kind === "file");
  const found = items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesIn(entry, entry.name, "");
    return Promise.resolve(file ? [{ root: "", path: file.name, file }] : []);
  });
  return (await Promise.all(found)).flat();
}
