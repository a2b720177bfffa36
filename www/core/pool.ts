import { type Remote, wrap } from "comlink";
import { shelf } from "./shelf.ts";
import type { Problem } from "./types.ts";
import type { Core } from "./worker.ts";

declare const WORKER_SOURCE: string;
declare const PACKED_WASM: string;

let compiled: Promise<WebAssembly.Module> | undefined;
const workerAddress = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** Compiled once and posted to each worker, so that none fetches anything. */
async function compile(): Promise<WebAssembly.Module> {
  const text = atob(PACKED_WASM);
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** Whatever was thrown, as something to tell the user. */
export function asProblem(thrown: unknown, file: string | null = null): Problem {
  if (typeof thrown === "object" && thrown !== null && "remedy" in thrown) {
    const problem = thrown as Problem;
    return { ...problem, file: file ?? problem.file };
  }
  return {
    file,
    cause: `the computation stopped unexpectedly (${thrown instanceof Error ? thrown.message : String(thrown)})`,
    remedy: "It may have run out of memory. Try fewer channels or workers, or use the command line.",
    kind: "crashed",
  };
}

interface Seat {
  worker: Worker;
  core: Remote<Core>;
  ready: Promise<void>;
  killed: AbortSignal;
  shelfVersion: number;
}

function hire(): Seat {
  const worker = new Worker(workerAddress);
  const core = wrap<Core>(worker);
  // A worker that is killed sends no event, but its lock comes free.
  const lock = `entrospect ${Math.random()}`;
  const killed = new AbortController();
  void core.stayLocked(lock).then(async (isLocked) => isLocked && navigator.locks.request(lock, () => killed.abort()));
  const ready = (compiled ??= compile()).then((module) => core.start(module));
  // The work that waits for it is told of a failure.
  ready.catch(() => undefined);
  return { worker, core, ready, killed: killed.signal, shelfVersion: 0 };
}

async function stock(seat: Seat): Promise<void> {
  await seat.ready;
  if (seat.shelfVersion === shelf.version) return;
  seat.shelfVersion = shelf.version;
  await seat.core.shelve([...shelf.files.keys()], [...shelf.files.values()]);
}

export interface Options {
  /** Aborting ends the worker, since wasm cannot be interrupted. */
  signal?: AbortSignal;
  /** Goes before the work that is waiting. */
  urgent?: boolean;
}

export class Pool {
  private idle: Seat[] = [];
  private waiting: (() => void)[] = [];
  private busy = 0;

  constructor(private size: number) {}

  resize(size: number): void {
    this.size = size;
    while (this.idle.length > 0 && this.idle.length + this.busy > size) this.idle.pop()?.worker.terminate();
    this.warm();
    this.admit();
  }

  /** Starts the workers before they are needed. */
  warm(): void {
    while ("Worker" in self && this.idle.length + this.busy < this.size) this.idle.push(hire());
  }

  private admit(): void {
    while (this.busy < this.size && this.waiting.length > 0) {
      this.busy++;
      this.waiting.shift()?.();
    }
  }

  async run<T>(work: (core: Remote<Core>) => Promise<T>, { signal, urgent }: Options = {}): Promise<T> {
    await new Promise<void>((admitted) => {
      this.waiting[urgent ? "unshift" : "push"](admitted);
      this.admit();
    });
    try {
      signal?.throwIfAborted();
      this.idle = this.idle.filter(({ killed }) => !killed.aborted);
      return await this.attend(this.idle.pop() ?? hire(), work, signal);
    } finally {
      this.busy--;
      this.admit();
    }
  }

  /** A worker that traps, dies or is aborted is replaced, and only this work fails. */
  private async attend<T>(seat: Seat, work: (core: Remote<Core>) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const listening = new AbortController();
    const ended = new Promise<never>((_, fail) => {
      signal?.addEventListener("abort", () => fail(new Error("cancelled")), { signal: listening.signal });
      seat.killed.addEventListener("abort", () => fail(new Error("its worker was ended")), {
        signal: listening.signal,
      });
      seat.worker.addEventListener("error", (event) => fail(new Error(event.message)), { signal: listening.signal });
    });
    try {
      const result = await Promise.race([stock(seat).then(() => work(seat.core)), ended]);
      this.idle.push(seat);
      return result;
    } catch (thrown) {
      if (thrown instanceof Error) seat.worker.terminate();
      else this.idle.push(seat);
      throw thrown;
    } finally {
      listening.abort();
    }
  }
}
