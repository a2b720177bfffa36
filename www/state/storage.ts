// The only thing that the page ever stores: one study file in IndexedDB, and only when asked to.
const DATABASE = "entrospect";
const TABLE = "study";

function finished<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((done, failed) => {
    request.onsuccess = () => done(request.result);
    request.onerror = () =>
      failed({
        file: null,
        cause: `The browser would not keep the study (${request.error?.name})`,
        remedy: "Save it as a file instead.",
        kind: "bad_input",
      });
  });
}

async function use<T>(work: (table: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  const opening = indexedDB.open(DATABASE);
  opening.onupgradeneeded = () => opening.result.createObjectStore(TABLE);
  const database = await finished(opening);
  return finished(work(database.transaction(TABLE, "readwrite").objectStore(TABLE))).finally(() => database.close());
}

export async function store(file: Blob): Promise<void> {
  await use((table) => table.put(file, TABLE));
}

/** Opening a database would make one, so the list is asked first. */
export async function readStored(): Promise<Blob | undefined> {
  const exists = (await indexedDB.databases()).some(({ name }) => name === DATABASE);
  return exists ? use<Blob | undefined>((table) => table.get(TABLE)) : undefined;
}

export async function forgetStored(): Promise<void> {
  await finished(indexedDB.deleteDatabase(DATABASE));
}
