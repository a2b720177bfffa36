// The only thing that the page ever stores: one study file in IndexedDB, and only when asked to. Tabs share it.
import { deleteDB, type IDBPDatabase, openDB } from "idb";

export interface Kept {
  /** Empty while the study is. */
  file: Blob;
  /** Differs for every write, so that a tab can tell its own from another's. */
  stamp: string;
}

export interface Storage {
  read(): Promise<Kept | undefined>;
  /** Only over the copy with the stamp `over`, or where there is none if that is `undefined`. Says whether it did. */
  write(kept: Kept, over: string | undefined): Promise<boolean>;
  forget(): Promise<void>;
  /** Whenever another tab may have written or forgotten. */
  watch(listener: () => void): void;
}

const DATABASE = "entrospect";
const TABLE = "study";
type Database = IDBPDatabase<{ [TABLE]: { key: string; value: Blob } }>;

/** Opening a database would make one, so the list is asked first. */
const exists = async (): Promise<boolean> => (await indexedDB.databases()).some(({ name }) => name === DATABASE);
/** The stamp is the stored file's name. Version 1 stored a blob, which has none. */
const stampOf = (file: Blob): string => (file instanceof File ? file.name : "");

async function use<T>(work: (database: Database) => Promise<T>): Promise<T> {
  const database: Database = await openDB(DATABASE, 1, { upgrade: (made) => void made.createObjectStore(TABLE) });
  return work(database).finally(() => database.close());
}

async function writeOver(database: Database, { file, stamp }: Kept, over: string | undefined): Promise<boolean> {
  const { store, done } = database.transaction(TABLE, "readwrite");
  const write = async (): Promise<boolean> => {
    const present = await store.get(TABLE);
    if ((present && stampOf(present)) !== over) return false;
    await store.put(new File([file], stamp), TABLE);
    return true;
  };
  // A full storage lets the request succeed, and fails only the transaction.
  const [isWritten] = await Promise.all([write(), done]);
  return isWritten;
}

export function browserStorage(): Storage {
  const tabs = new BroadcastChannel(DATABASE);
  return {
    async read() {
      const file = (await exists()) ? await use((database) => database.get(TABLE, TABLE)) : undefined;
      return file && { file, stamp: stampOf(file) };
    },
    async write(kept, over) {
      if (over !== undefined && !(await exists())) return false;
      const isWritten = await use((database) => writeOver(database, kept, over));
      if (isWritten) tabs.postMessage(null);
      return isWritten;
    },
    async forget() {
      await deleteDB(DATABASE);
      tabs.postMessage(null);
    },
    watch(listener) {
      tabs.addEventListener("message", listener);
      addEventListener("focus", listener);
    },
  };
}
