import { dirname } from "node:path";
import { SIGNAL_TYPES } from "../header/header.ts";
import type { Piece } from "./piece.ts";
import { segmentsOf } from "./timeline.ts";

/** A name is stamped to the second, when the program gets round to the file, by a clock that drifts from the board's. */
const NAME_SLACK_SECONDS = 5;
const CLOCK_DRIFT = 200e-6;
const CLOCK_CHANGE_SECONDS = 3600;

/** A piece with samples, as a link in a chain. */
interface Link {
  readonly piece: Piece;
  readonly firstTimestamp: number;
  /** The timestamps from the first to just after the last. */
  readonly span: number;
  next?: Link;
  previous?: Link;
  /** For the first and last link of a chain, the other one. */
  farEnd?: Link;
}

/** How `after` would follow `before`. `clockSeconds` is how far their names are from agreeing, if both hold a time. */
interface Fit {
  readonly gapSeconds: number;
  readonly clockSeconds: number | undefined;
  readonly slackSeconds: number;
}

const agrees = ({ clockSeconds, slackSeconds }: Fit, shift: number) =>
  clockSeconds !== undefined && Math.abs(clockSeconds - shift) <= slackSeconds;

/** The reasons to join two pieces, surest first. Across a gap, only the names can tell one recording from another. */
const RULES: readonly { readonly acrossGap: boolean; readonly accepts: (fit: Fit) => boolean }[] = [
  { acrossGap: false, accepts: (fit) => agrees(fit, 0) },
  { acrossGap: false, accepts: (fit) => agrees(fit, CLOCK_CHANGE_SECONDS) },
  { acrossGap: true, accepts: (fit) => agrees(fit, 0) },
  { acrossGap: false, accepts: () => true },
  { acrossGap: true, accepts: (fit) => agrees(fit, CLOCK_CHANGE_SECONDS) },
];

/** Sorts pieces into recordings: neighbours with the same settings whose time runs on, in order of their timestamps. */
export function joinPieces(pieces: readonly Piece[]): Piece[][] {
  const isTimed = (piece: Piece) => !piece.warnings.some((warning) => warning.code === "timing-assumed");
  const joinable = pieces.filter((piece) => piece.runs.length > 0 && isTimed(piece));
  const chains = [...groupBy(joinable, familyOf).values()].flatMap(chainsOf);
  const byName = groupBy(chains, (chain) => nameFamilyOf(chain[0]!));
  for (const piece of pieces) {
    if (piece.runs.length > 0 && isTimed(piece)) continue;
    const candidates = piece.runs.length === 0 ? byName.get(nameFamilyOf(piece)) : undefined;
    const chain = candidates?.find((chain) => endsWhere(chain.at(-1)!, piece));
    if (chain) chain.push(piece);
    else chains.push([piece]);
  }
  return chains;
}

const settingsKeys = new WeakMap<object, string>();

/** Notes, custom names, impedances and the spike scope may change between pieces; what shapes the samples may not. */
function settingsOf({ stored: { header }, channels }: Piece): string {
  let key = settingsKeys.get(channels);
  if (key === undefined) {
    const { notes, groups, desired, actual, ...settings } = header;
    const names = SIGNAL_TYPES.map((type) => channels[type].map((channel) => channel.name));
    key = JSON.stringify([settings, actual.dspCutoffHz, actual.lowerHz, actual.upperHz, names]);
    settingsKeys.set(channels, key);
  }
  return key;
}

function familyOf(piece: Piece): string {
  return `${piece.layout} ${dirname(piece.path)} ${settingsOf(piece)}`;
}

function nameFamilyOf(piece: Piece): string {
  return `${dirname(piece.path)}/${piece.name.base}`;
}

function linkOf(piece: Piece): Link {
  const segments = segmentsOf([piece]);
  const { firstTimestamp } = segments[0]!;
  const last = segments.at(-1)!;
  return { piece, firstTimestamp, span: last.firstTimestamp + last.samples - firstTimestamp };
}

/** A recording that stops just as a file is opened ends with a piece that has no samples. */
function endsWhere(last: Piece, empty: Piece): boolean {
  if (last.runs.length === 0 || settingsOf(last) !== settingsOf(empty)) return false;
  const before = linkOf(last);
  const fit = fitOf(before, { piece: empty, firstTimestamp: before.firstTimestamp + before.span, span: 0 });
  return fit !== undefined && agrees(fit, 0);
}

function chainsOf(family: readonly Piece[]): Piece[][] {
  const links = family.map(linkOf);
  const startingAt = groupBy(links, (link) => link.firstTimestamp | 0);
  for (const { acrossGap, accepts } of RULES) {
    const rivals = (link: Link, starts: Link[]) =>
      acrossGap ? starts : (startingAt.get((link.firstTimestamp + link.span) | 0) ?? []);
    while (joinBestFits(links, rivals, accepts));
  }
  return links
    .filter((link) => !link.previous)
    .map((first) => {
      const chain: Piece[] = [];
      for (let link: Link | undefined = first; link; link = link.next) chain.push(link.piece);
      return chain;
    });
}

/** Offers each chain's end its best successor, and joins the closest pairs first. Returns whether any were joined. */
function joinBestFits(
  links: readonly Link[],
  rivals: (link: Link, starts: Link[]) => readonly Link[],
  accepts: (fit: Fit) => boolean,
): boolean {
  const starts = links.filter((link) => !link.previous && link.firstTimestamp !== 0);
  const isFree = (before: Link, after: Link) => !after.previous && after !== (before.farEnd ?? before);
  const offers = links.flatMap((before) => {
    let best: { before: Link; after: Link; cost: number } | undefined;
    for (const after of before.next ? [] : rivals(before, starts)) {
      const fit = isFree(before, after) ? fitOf(before, after) : undefined;
      if (!fit || !accepts(fit)) continue;
      const cost = 2 * fit.gapSeconds + (fit.clockSeconds ?? CLOCK_CHANGE_SECONDS);
      if (!best || cost < best.cost) best = { before, after, cost };
    }
    return best ?? [];
  });
  for (const { before, after } of offers.sort((a, b) => a.cost - b.cost)) {
    if (!isFree(before, after)) continue;
    const [first, last] = [before.farEnd ?? before, after.farEnd ?? after];
    [before.next, after.previous, first.farEnd, last.farEnd] = [after, before, last, first];
  }
  return offers.length > 0;
}

function fitOf(before: Link, after: Link): Fit | undefined {
  const gap = (after.firstTimestamp - before.firstTimestamp - before.span) | 0;
  if (gap < 0) return undefined;
  const rateHz = before.piece.stored.header.sampleRateHz;
  const elapsedSeconds = (before.span + gap) / rateHz;
  const gapSeconds = gap / rateHz;
  const slackSeconds = NAME_SLACK_SECONDS + CLOCK_DRIFT * elapsedSeconds;
  const [earlier, later] = [before.piece.name, after.piece.name];
  if (earlier.wallMs === undefined || later.wallMs === undefined)
    return { gapSeconds, clockSeconds: undefined, slackSeconds };
  if (earlier.base !== later.base) return undefined;
  const error = (later.wallMs - earlier.wallMs) / 1000 - elapsedSeconds;
  // Intan's program names a triggered recording at its trigger, after the lead-in of up to 30 s.
  const leadInSeconds = -before.firstTimestamp / rateHz;
  const errorFromTrigger = leadInSeconds > 0 && leadInSeconds < 60 ? error + leadInSeconds : error;
  return { gapSeconds, clockSeconds: Math.min(Math.abs(error), Math.abs(errorFromTrigger)), slackSeconds };
}

function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
