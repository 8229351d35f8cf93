import { Audit } from "../audit/audit.ts";
import type { Log } from "../log.ts";
import { Passwords } from "../people/passwords.ts";
import { People } from "../people/people.ts";
import type { Registry } from "../rigs/registry.ts";
import type { Database } from "../storage/database.ts";
import type { LabState } from "../storage/lab-state.ts";
import { Gate } from "./gate.ts";
import { newLimits } from "./limits.ts";
import { hashSecret } from "./secrets.ts";
import { Streams } from "./streams.ts";
import { Tokens } from "./tokens.ts";

export type Access = ReturnType<typeof openAccess>;

interface Surroundings {
  db: Database;
  registry: Registry;
  state: Pick<LabState, "labId" | "issuerSeed">;
  publicUrl?: string;
  behindProxy?: boolean;
  log: Log;
}

/** Wires up the parts that decide who may do what, and that note what they did. Close its `streams` at the end. */
export function openAccess({ db, registry, state, log, ...network }: Surroundings) {
  const tokens = new Tokens(db);
  // The key is not in the catalog, so a copy of that signs nobody in.
  const passwords = new Passwords(db, hashSecret(`cookies ${state.issuerSeed}`));
  const people = new People(db, passwords, tokens);
  const gate = new Gate({ tokens, passwords, registry, labId: state.labId, ...network });
  const streams = new Streams(gate);
  tokens.on("ended", () => streams.review());
  passwords.on("ended", () => streams.review());
  people.on("change", () => streams.review());
  return { tokens, passwords, people, gate, streams, limits: newLimits(), audit: new Audit(db, log) };
}
