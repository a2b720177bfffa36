/** Takes a decimal comma too. What is not a number stays text, for the core to accept as a word or to refuse by name. */
export function toNumber(text: string): number | string {
  const number = Number(text.replace(",", "."));
  return text !== "" && Number.isFinite(number) ? number : text;
}

/** With so many significant digits, and no zeros after them. */
export const significant = (value: number, digits: number): number => Number(value.toPrecision(digits));
