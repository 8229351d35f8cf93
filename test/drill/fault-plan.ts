/** Faults of a rig's own board, which its emulator plays. */
export const BOARD_FAULTS = ["unplug", "silence", "lost-bytes", "fifo-overflow"] as const;
/** Faults of a rig's own computer. */
export const COMPUTER_FAULTS = [
  "kill-agent",
  "freeze-agent",
  "full-disk",
  "stalled-disk",
  "clock-step",
] as const;
/** Faults that must cost no rig a sample. */
export const OUTSIDE_FAULTS = [
  "kill-console",
  "kill-broker",
  "freeze-console",
  "freeze-broker",
  "partition",
  "deaf-viewer",
] as const;

export interface Fault<Kind extends string = string> {
  kind: Kind;
  /** From the drill's start. */
  atSeconds: number;
  forSeconds: number;
  /** From 0 to 1, for whatever else the fault leaves to chance. */
  luck: number;
}

export type RigFault = Fault<(typeof BOARD_FAULTS | typeof COMPUTER_FAULTS)[number]>;
export type OutsideFault = Fault<(typeof OUTSIDE_FAULTS)[number]>;

/** Numbers from 0 to 1 that depend on the seed alone (Park and Miller's generator). */
export function seededRandom(seed: number): () => number {
  let state = (Math.imul(seed + 1, 2654435761) >>> 1) % 2147483646 || 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/**
 * One fault after another, each lasting up to 4 s with up to 3 s of calm after it. Kinds are dealt like cards,
 * so each comes up once before any comes again.
 */
export function planFaults<Kind extends string>(kinds: readonly Kind[], count: number, random: () => number) {
  const faults: Fault<Kind>[] = [];
  let deck: Kind[] = [];
  for (let atSeconds = 1 + 2 * random(); faults.length < count; ) {
    if (deck.length === 0) deck = [...kinds];
    const [kind] = deck.splice(Math.floor(random() * deck.length), 1);
    const forSeconds = 0.2 + 3.8 * random();
    faults.push({ kind: kind!, atSeconds, forSeconds, luck: random() });
    atSeconds += forSeconds + 0.2 + 2.8 * random();
  }
  return faults;
}
