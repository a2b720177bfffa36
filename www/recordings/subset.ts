import type { RecordingId } from "../generated/entrospect.js";

/** The recordings that the list is narrowed to, as by a notice or a cell of the design. */
export interface Subset {
  recordings: RecordingId[];
  /** Follows “Only”, such as `those of the notice`. */
  name: string;
}
