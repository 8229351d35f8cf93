import { EventEmitter } from "node:events";
import { encodeJoinToken, RigdeckError } from "@rigdeck/protocol";
import { and, eq, gt } from "drizzle-orm";
import { hashSecret, newSecret } from "../access/secrets.ts";
import type { Database } from "../storage/database.ts";
import { rigs } from "./tables.ts";

const JOIN_CODE_LIFETIME_MS = 86_400_000;
const NO_JOIN_CODE = { joinCodeHash: null, joinCodeExpiresUtcMs: null };

type RigRow = typeof rigs.$inferSelect;

/** The lab's rigs as they are stored: their credentials, and the last that was heard of each. */
export class Registry extends EventEmitter<{
  added: [rig: string];
  renamed: [from: string, to: string];
  removed: [rig: string];
}> {
  /** Join tokens pin the certificate authority of this fingerprint, if one is given. */
  constructor(
    private readonly db: Database,
    private readonly fingerprint?: string,
  ) {
    super();
  }

  all(): RigRow[] {
    return this.db.select().from(rigs).all();
  }

  /** How each rig stands with its credential, without the secrets. */
  credentials() {
    return this.all().map(({ name, secretHash, revokedUtcMs, joinCodeExpiresUtcMs }) => ({
      name,
      joined: secretHash !== null,
      revokedUtcMs,
      /** Of a join token that has not been used. */
      tokenExpiresUtcMs: joinCodeExpiresUtcMs,
    }));
  }

  hasJoined(name: string): boolean {
    return Boolean(this.find(name)?.secretHash);
  }

  /**
   * A join token for a new rig, or for one without a credential. With `replace`, also for one that has:
   * its credential then holds until the token is used. Fails with `rig-exists`.
   */
  invite(name: string, { consoleUrl, replace }: { consoleUrl: string; replace: boolean }) {
    const known = this.find(name);
    if (known?.secretHash && !replace) {
      const message = `${name} has already joined: choose another name, or move it to a new computer with "rigdeck rigs add ${name} --replace".`;
      throw new RigdeckError("rig-exists", message);
    }
    this.freeFormerName(name);
    const code = newSecret("join");
    const expiresUtcMs = Date.now() + JOIN_CODE_LIFETIME_MS;
    const invitation = { joinCodeHash: hashSecret(code), joinCodeExpiresUtcMs: expiresUtcMs };
    this.db
      .insert(rigs)
      .values({ name, addedUtcMs: Date.now(), ...invitation })
      .onConflictDoUpdate({ target: rigs.name, set: invitation })
      .run();
    if (!known) this.emit("added", name);
    return { joinToken: encodeJoinToken({ consoleUrl, code, fingerprint: this.fingerprint }), expiresUtcMs };
  }

  /** Trades a join code, once, for the rig's own secret. Fails with `unauthorized`. */
  join(code: string): { rig: string; secret: string; replacesAnother: boolean } {
    const valid = and(eq(rigs.joinCodeHash, hashSecret(code)), gt(rigs.joinCodeExpiresUtcMs, Date.now()));
    const invited = this.db.select().from(rigs).where(valid).get();
    if (!invited) {
      const message =
        'This join token is wrong, used or expired: make a new one with "rigdeck rigs add NAME".';
      throw new RigdeckError("unauthorized", message);
    }
    const secret = newSecret("rig");
    this.db
      .update(rigs)
      .set({ ...NO_JOIN_CODE, secretHash: hashSecret(secret), revokedUtcMs: null })
      .where(eq(rigs.name, invited.name))
      .run();
    return { rig: invited.name, secret, replacesAnother: invited.secretHash !== null };
  }

  accepts(name: string, secret: string): boolean {
    return this.find(name)?.secretHash === hashSecret(secret);
  }

  /** The present name of the rig that has this secret, and this name now or before its last rename. */
  identify(name: string, secret: string): string | undefined {
    const rig = this.db
      .select()
      .from(rigs)
      .where(eq(rigs.secretHash, hashSecret(secret)))
      .get();
    return rig && [rig.name, rig.formerName].includes(name) ? rig.name : undefined;
  }

  formerNameOf(name: string): string | undefined {
    return this.find(name)?.formerName ?? undefined;
  }

  /** `alongside` changes the other tables, in the same transaction. Fails with `rig-exists`. */
  rename(from: string, to: string, alongside: () => void): void {
    if (this.find(to))
      throw new RigdeckError("rig-exists", `There is a rig named ${to}: choose another name.`);
    const rename = () => {
      this.freeFormerName(to);
      this.db.update(rigs).set({ name: to, formerName: from }).where(eq(rigs.name, from)).run();
      alongside();
    };
    this.db.transaction(rename, { behavior: "immediate" });
    this.emit("renamed", from, to);
  }

  revoke(name: string): void {
    const revoked = { ...NO_JOIN_CODE, secretHash: null, revokedUtcMs: Date.now() };
    this.db.update(rigs).set(revoked).where(eq(rigs.name, name)).run();
  }

  remove(name: string): void {
    this.db.delete(rigs).where(eq(rigs.name, name)).run();
    this.emit("removed", name);
  }

  remember(name: string, last: Partial<Pick<RigRow, "lastSeenUtcMs" | "lastStatus" | "lastDetail">>): void {
    this.db.update(rigs).set(last).where(eq(rigs.name, name)).run();
  }

  /** Once another rig has a name, the one that had it before can no longer speak under it. */
  private freeFormerName(name: string): void {
    this.db.update(rigs).set({ formerName: null }).where(eq(rigs.formerName, name)).run();
  }

  private find(name: string): RigRow | undefined {
    return this.db.select().from(rigs).where(eq(rigs.name, name)).get();
  }
}
