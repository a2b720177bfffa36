// Starts the core, and only then the page, whose state is made from it.
import { render } from "preact";
import { launchWorker } from "./core/launch.ts";
import { compileCore } from "./core/module.ts";
import instantiate from "./generated/entrospect.js";
import { Problems } from "./parts/Notices.tsx";
import { badInput } from "./core/problems.ts";
import { aside, pool, startWorkers } from "./state/workers.ts";

const MOST_WORKERS_UNASKED = 8;
const root = document.getElementById("app") as HTMLElement;

function workersWanted(): number {
  const asked = Number(new URLSearchParams(location.search).get("workers"));
  return asked >= 1 ? Math.floor(asked) : Math.min(navigator.hardwareConcurrency || 2, MOST_WORKERS_UNASKED);
}

const refuse = (cause: string, remedy: string): void => render(<Problems problems={[badInput(cause, remedy)]} />, root);

async function start(): Promise<void> {
  const module = await compileCore();
  startWorkers(() => launchWorker(module), workersWanted());
  await instantiate({ module_or_path: module });
  const { App } = await import("./App.tsx");
  const { startKeeping } = await import("./state/keeping.ts");
  const { browserStorage } = await import("./state/storage.ts");
  void startKeeping(browserStorage());
  render(<App />, root);
  // Fails if workers cannot start.
  if (await aside.run((core) => core.canReadFiles())) {
    // The benchmarks read this.
    performance.mark("ready");
    // It only saves time, so its failure is nothing to tell of.
    return pool.run((core) => core.warmUp()).catch(() => undefined);
  }
  refuse(
    "This browser does not let a page that was opened from disk read recordings",
    "Open this file in Chrome, Edge or Firefox, or put it on a web server. Recordings stay on this machine either way.",
  );
}

start().catch(() =>
  refuse(
    "This browser could not start Entrospect, which needs web workers and WebAssembly with SIMD",
    "Use a current Chrome, Edge, Firefox or Safari.",
  ),
);
