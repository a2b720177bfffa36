import { effect, signal } from "@preact/signals";
import { Pool } from "../core/pool.ts";

export const MOST_WORKERS = 32;
const asked = Number(new URLSearchParams(location.search).get("workers"));
export const workerCount = signal(
  Math.min(asked >= 1 ? Math.floor(asked) : Math.min(navigator.hardwareConcurrency || 2, 8), MOST_WORKERS),
);

/** For measuring. */
export const pool = new Pool(workerCount.value);
/** For quick questions and the viewer, which must not wait behind the measuring. */
export const aside = new Pool(1);

effect(() => pool.resize(workerCount.value));
