export interface Throttle {
  /** Acts within the delay, once for all the calls until then. */
  soon(): void;
  /** Acts at once, and not again for the calls so far. */
  now(): void;
}

export function throttle(act: () => void, milliseconds: number): Throttle {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const now = (): void => {
    clearTimeout(timer);
    timer = undefined;
    act();
  };
  return { now, soon: () => void (timer ??= setTimeout(now, milliseconds)) };
}
