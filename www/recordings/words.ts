/** `1 subject`, `2 subjects`. */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** `group “ADHD”`, or `no group`. */
export const named = (noun: string, name: string | undefined): string => (name ? `${noun} “${name}”` : `no ${noun}`);
