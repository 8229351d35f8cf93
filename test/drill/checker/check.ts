import { checkCatalog } from "./catalog.ts";
import { type Account, type Evidence, readAccount } from "./evidence.ts";
import { checkSamples } from "./samples.ts";
import { checkStatuses } from "./statuses.ts";
import { checkWitnesses } from "./witnesses.ts";

export interface Breach {
  rule: 1 | 2 | 3 | 4;
  what: string;
}

/** Every breach of the drill's four rules. */
export function checkAll(evidence: Evidence): Breach[] {
  const breaches: Breach[] = [];
  const add = (rule: Breach["rule"], found: Iterable<string>) => {
    for (const what of found) breaches.push({ rule, what });
  };
  const accounts: Account[] = [];
  for (const folder of evidence.folders) {
    try {
      accounts.push(readAccount(folder));
      add(1, checkSamples(folder, accounts.at(-1)!));
    } catch (error) {
      add(3, [`${folder} does not describe itself: ${(error as Error).message}`]);
    }
  }
  add(2, checkWitnesses(evidence));
  add(3, checkCatalog(accounts, evidence.catalog));
  add(4, checkStatuses(evidence));
  return breaches;
}
