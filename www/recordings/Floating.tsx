import type { ComponentChildren, JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  anchor: RefObject<HTMLElement | null>;
  children: ComponentChildren;
}

/** Hangs under its anchor, or over it where there is no room, and is not clipped by a table that scrolls. */
export function Floating({ anchor, children }: Props): JSX.Element {
  const own = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const place = (): void => {
      if (!own.current || !anchor.current) return;
      const { left, top, bottom, width } = anchor.current.getBoundingClientRect();
      const { style } = own.current;
      style.minWidth = `${width}px`;
      const { offsetWidth, offsetHeight } = own.current;
      style.left = `${Math.max(0, Math.min(left, innerWidth - offsetWidth))}px`;
      style.top = `${bottom + offsetHeight > innerHeight ? top - offsetHeight - 2 : bottom + 2}px`;
    };
    place();
    addEventListener("scroll", place, true);
    addEventListener("resize", place);
    return () => {
      removeEventListener("scroll", place, true);
      removeEventListener("resize", place);
    };
  });
  return (
    // A press inside must not take the focus from the anchor.
    <div class="floating" ref={own} onMouseDown={(event) => event.preventDefault()}>
      {children}
    </div>
  );
}
