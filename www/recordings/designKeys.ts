// What the user has said of who is who. The recipe holds it, so that it is saved and reaches the command line.
import type { DesignKey, Problem } from "../generated/entrospect.js";
import { edit, view } from "../state/study.ts";

export const chosen = (key: DesignKey): string | undefined => view.value.recipe.table[key] || undefined;

/** With an empty value, the core guesses again. */
export const choose = (key: DesignKey, value: string): Problem | undefined => edit({ edit: "design", key, value });
