import { isDeepStrictEqual } from "node:util";
import type { Account } from "./evidence.ts";

function essentials({ status, samples, recordings, gaps, events }: Account) {
  const files = recordings.flatMap(({ files }, index) =>
    files.map(
      ({ path, firstTimestamp, samples, sha256 }) =>
        `${index} ${path} ${firstTimestamp} ${samples} ${sha256}`,
    ),
  );
  return {
    status,
    samples,
    files: files.sort(),
    gaps: gaps.map(({ recording, firstTimestamp, samples }) => [recording, firstTimestamp, samples]),
    events: events.map(({ id }) => id),
  };
}

/** Rule 3: every event is in the catalog once, in order, and the catalog agrees with the files. */
export function* checkCatalog(onDisk: Account[], catalog: Account[]): Generator<string> {
  for (const account of onDisk) {
    const entries = catalog.filter(({ id }) => id === account.id);
    if (entries.length !== 1) {
      yield `${account.id} is in the catalog ${entries.length} times`;
      continue;
    }
    const [written, indexed] = [essentials(account), essentials(entries[0])];
    for (const field of Object.keys(written)) {
      if (!isDeepStrictEqual(written[field], indexed[field]))
        yield `${account.id}: the catalog and the folder differ in ${field}`;
    }
  }
  for (const { id, status } of catalog) {
    if ((status === "missed") === onDisk.some((account) => account.id === id))
      yield `${id} is ${status} in the catalog, and has ${status === "missed" ? "a" : "no"} folder`;
  }
}
