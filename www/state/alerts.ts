// Problems that belong to no recording in the list. They stay until the next drop, or until they are cleared.
import { signal } from "@preact/signals";
import { asProblem, badInput } from "../core/problems.ts";
import type { Problem } from "../generated/entrospect.js";

export const alerts = signal<Problem[]>([]);

export function alert(thrown: unknown): void {
  alerts.value = [...alerts.value, asProblem(thrown)];
}

export function complain(cause: string, remedy: string, file: string | null = null): void {
  alert(badInput(cause, remedy, file));
}

export function dismissAlerts(): void {
  alerts.value = [];
}
