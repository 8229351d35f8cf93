import { FormatError } from "../format-error.ts";
import { type Channel, SIGNAL_TYPES } from "../header/header.ts";
import { bySignalType, type ChannelsByType } from "../header/signals.ts";

const same = (a: string, b: string) => a.toLowerCase() === b.toLowerCase();

/** The channels that `terms` name (see `ExportOptions.channels`), each once, in the order of the terms. */
export function chooseChannels(
  available: ChannelsByType,
  terms: readonly string[] | undefined,
): ChannelsByType {
  if (!terms) return available;
  const chosen = [...new Set(terms.flatMap((term) => channelsNamed(available, term.trim())))];
  if (chosen.length === 0)
    throw new FormatError("bad-value", "The list of channels is empty; name at least one.");
  return bySignalType((type) => chosen.filter((channel) => channel.type === type));
}

function channelsNamed(available: ChannelsByType, term: string): readonly Channel[] {
  const one = findOne(available, term);
  if (one) return [one];
  const several = findGroup(available, term) ?? findRange(available, term);
  if (several?.length) return several;
  const offer = Object.values(available)
    .filter((list) => list.length > 0)
    .map((list) => (list.length > 1 ? `${list[0]!.name}..${list.at(-1)!.name}` : list[0]!.name));
  throw new FormatError(
    "bad-value",
    `The recording has no channel "${term}"; choose from ${offer.join(", ")}.`,
  );
}

function findOne(available: ChannelsByType, term: string): Channel | undefined {
  const all = Object.values(available).flat();
  const native = all.find((channel) => same(channel.name, term));
  if (native) return native;
  const byPosition = /^\d+$/.test(term) ? available.amplifier[Number(term)] : undefined;
  const matches = all.filter((channel) => channel === byPosition || same(channel.customName, term));
  if (matches.length <= 1) return matches[0];
  const names = matches.map((channel) => channel.name).join(" or ");
  throw new FormatError("bad-value", `"${term}" could be ${names}; give the native name.`);
}

function findGroup(available: ChannelsByType, term: string): readonly Channel[] | undefined {
  const type = SIGNAL_TYPES.find((name) => same(name, term.replace(/[\s_-]/g, "")));
  if (type) return available[type];
  if (!/^[a-h]$/i.test(term)) return undefined;
  return available.amplifier.filter((channel) => same(channel.name.slice(0, 2), `${term}-`));
}

/** From one channel to another of its type in file order, or against it. */
function findRange(available: ChannelsByType, term: string): readonly Channel[] | undefined {
  const [, ...ends] =
    /^(.+?)\s*(?:\.\.|:)\s*(.+)$/.exec(term) ?? /^((?:[a-z]+-)?\d+)-((?:[a-z]+-)?\d+)$/i.exec(term) ?? [];
  const [first, last] = ends.map((end) => findOne(available, end));
  const list = Object.values(available).find((channels) => channels.some((channel) => channel === first));
  if (!first || !last || !list?.includes(last)) return undefined;
  const [from, to] = [list.indexOf(first), list.indexOf(last)];
  return from <= to ? list.slice(from, to + 1) : list.slice(to, from + 1).reverse();
}
