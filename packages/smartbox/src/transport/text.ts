/** A C string in a buffer, which it may fill without a terminator. */
export function textUpToZero(bytes: Uint8Array) {
  const end = bytes.indexOf(0);
  return new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end));
}

/** What an outside library threw, fit to stand inside one of our sentences. */
export const reasonOf = (error: unknown) =>
  (error instanceof Error ? error.message : String(error)).split("\n")[0]!.replace(/\.$/, "");
