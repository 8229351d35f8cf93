import type { Transport } from "../../transport/transport.ts";

const bytesOfHex = (hex: string) => new Uint8Array(Buffer.from(hex, "hex"));
export const wordsOfHex = (hex: string) => new Uint16Array(bytesOfHex(hex).buffer);

/** Spells out the reference logs' short form for storing a command list. */
function expand(call: string): string[] {
  const [name, slot, bank, ...words] = call.split(" ");
  if (name !== "upload") return [call];
  return words.flatMap((word, address) => [
    `set 07 ${word} ffff`,
    `set 05 ${address.toString(16)} ffff`,
    `set 06 ${Number(bank).toString(16)} ffff`,
    "update",
    `trigger 42 ${Number(slot) - 1}`,
  ]);
}

type Target = Pick<Transport, "setWireIn" | "updateWireIns" | "trigger">;

/** Plays the writing calls of a reference log into a board; the others go to `other`. */
export async function playCalls(
  calls: string[],
  target: Target,
  other: (name: string, args: string[]) => unknown,
) {
  for (const call of calls.flatMap(expand)) {
    const [name, ...args] = call.split(" ");
    const [address, value, mask] = args.map((text) => Number.parseInt(text, 16));
    if (name === "set") target.setWireIn(address, value, mask);
    else if (name === "update") await target.updateWireIns();
    else if (name === "trigger") await target.trigger(address, Number(args[1]));
    else await other(name, args);
  }
}
