import type { JSX } from "preact";
import { view } from "../state/study.ts";

const MOST_FILES = 50;

export function PassedOver(): JSX.Element | null {
  const files = view.value.passed_over;
  if (files.length === 0) return null;
  return (
    <p class="quiet passed-over">
      Not recordings: {files.slice(0, MOST_FILES).join(", ")}
      {files.length > MOST_FILES && `, and ${files.length - MOST_FILES} more`}
    </p>
  );
}
