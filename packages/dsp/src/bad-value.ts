/** An argument that is out of range, with the code that the command line reports as wrong usage. */
export function badValue(message: string) {
  return Object.assign(new RangeError(message), { code: "bad-value" });
}
