// A queue of work for a number of workers. One that traps, dies or is cancelled is replaced, and only its work fails.
import type { Remote } from "comlink";
import type { Core } from "./jobs.ts";
import { type DroppedFile, shelves } from "./shelves.ts";

export type RemoteCore = Pick<Remote<Core>, keyof Core>;

export interface LaunchedWorker {
  core: RemoteCore;
  ready: Promise<void>;
  /** Its reason is an Error. */
  died: AbortSignal;
  terminate(): void;
}

interface WorkerSlot {
  worker: LaunchedWorker;
  /** The shelves as it last got them. */
  stocked: Map<number, DroppedFile[]>;
}

export interface Options {
  /** Aborting ends the worker, since wasm cannot be interrupted. */
  signal?: AbortSignal;
  /** Goes before the work that is waiting. */
  urgent?: boolean;
}

async function stock({ worker, stocked }: WorkerSlot): Promise<void> {
  await worker.ready;
  for (const [shelf, files] of shelves) {
    if (stocked.get(shelf) === files) continue;
    stocked.set(shelf, files);
    await worker.core.stock(shelf, files);
  }
}

export class Pool {
  private idle: WorkerSlot[] = [];
  private waiting: (() => void)[] = [];
  private busy = 0;
  private size = 0;

  /** Work waits until the pool is given a size. */
  constructor(private launch: () => LaunchedWorker) {}

  /** Starts the workers before they are needed. */
  resize(size: number): void {
    this.size = size;
    while (this.idle.length > 0 && this.idle.length + this.busy > size) this.idle.pop()?.worker.terminate();
    while (this.idle.length + this.busy < size) this.idle.push(this.newSlot());
    this.admit();
  }

  async run<T>(work: (core: RemoteCore) => Promise<T>, { signal, urgent }: Options = {}): Promise<T> {
    await new Promise<void>((admitted) => {
      if (urgent) this.waiting.unshift(admitted);
      else this.waiting.push(admitted);
      this.admit();
    });
    try {
      signal?.throwIfAborted();
      this.idle = this.idle.filter(({ worker }) => !worker.died.aborted);
      return await this.attend(this.idle.pop() ?? this.newSlot(), work, signal);
    } finally {
      this.busy--;
      this.admit();
    }
  }

  private newSlot(): WorkerSlot {
    return { worker: this.launch(), stocked: new Map() };
  }

  private admit(): void {
    while (this.busy < this.size && this.waiting.length > 0) {
      this.busy++;
      this.waiting.shift()?.();
    }
  }

  private async attend<T>(slot: WorkerSlot, work: (core: RemoteCore) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const { worker } = slot;
    const listening = new AbortController();
    const ended = new Promise<never>((_, fail) => {
      signal?.addEventListener("abort", () => fail(new Error("cancelled")), { signal: listening.signal });
      worker.died.addEventListener("abort", () => fail(worker.died.reason), { signal: listening.signal });
    });
    try {
      const result = await Promise.race([stock(slot).then(() => work(worker.core)), ended]);
      this.idle.push(slot);
      return result;
    } catch (thrown) {
      // The core's own problems are plain objects, and leave the worker sound.
      if (thrown instanceof Error) worker.terminate();
      else this.idle.push(slot);
      throw thrown;
    } finally {
      listening.abort();
    }
  }
}
