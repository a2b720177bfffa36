// Keys that work wherever the focus is, unless what has the focus needs them itself.
import { useEffect, useRef } from "preact/hooks";

export const isTextBox = (target: EventTarget | null): boolean =>
  target instanceof HTMLTextAreaElement ||
  (target instanceof HTMLInputElement && ["text", "search", "number"].includes(target.type));

const PAGING = ["ArrowLeft", "ArrowRight", "PageUp", "PageDown", " "];
const OF_A_LIST = ["ArrowUp", "ArrowDown", "Home", "End", "PageUp", "PageDown"];

function isTaken({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof HTMLElement)) return false;
  // The user did not come to such a control by keyboard, and still means to turn the pages.
  if (target.matches("[data-passes-keys]:is(select, :placeholder-shown)") && PAGING.includes(key)) return false;
  if (isTextBox(target)) return true;
  if (key === " " || key === "Enter") return target.matches("button, input, select, summary, a");
  if (target.matches("input[type=range], input[type=radio]") && key.startsWith("Arrow")) return true;
  return target.matches("select, input[type=range]") && OF_A_LIST.includes(key);
}

/** `follow` says whether the key meant something to it. */
export function useKeys(follow: (event: KeyboardEvent) => boolean): void {
  const newest = useRef(follow);
  newest.current = follow;
  useEffect(() => {
    const listen = (event: KeyboardEvent): void => {
      // AltGr, which many keyboards need for brackets, reports Ctrl and Alt.
      const isShortcut = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
      const isHistory = event.altKey && event.key.startsWith("Arrow");
      if (!isShortcut && !isHistory && !isTaken(event) && newest.current(event)) event.preventDefault();
    };
    addEventListener("keydown", listen);
    return () => removeEventListener("keydown", listen);
  }, []);
}
