import { createPrivateKey, sign } from "node:crypto";
import {
  type AuthorizationRequest,
  encodeAuthorizationResponse,
  encodeUser,
  type Permissions,
} from "@nats-io/jwt";
import type { KeyPair } from "@nats-io/nkeys";
import { type Msg, type NatsConnection, nanos } from "@nats-io/transport-node";
import { messageOf, subjects } from "@rigdeck/protocol";
import type { Log } from "../log.ts";
import type { Registry } from "../rigs/registry.ts";
import { LAB_ACCOUNT } from "./config.ts";

/** Longer than the console waits for any answer. */
const REPLY_WITHIN_MS = 120_000;

/** What stands before the 32 bytes of an Ed25519 key in PKCS #8 (RFC 8410). */
const PKCS8_PREFIX = "302e020100300506032b657004220420";
const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

/**
 * The same key, signing with Node's crypto. nkeys works the key out anew in plain JavaScript at each of its
 * many uses in one sign-in, and the broker refuses the rigs of a crowd that are not answered within seconds.
 */
export function quickSigner(pair: KeyPair): KeyPair {
  // An nkeys seed is two bytes of prefix, the key and two of checksum, in base32 with 2 bits to spare.
  const seed = pair
    .getSeed()
    .reduce((bits, code) => bits * 32n + BigInt(BASE32.indexOf(String.fromCharCode(code))), 0n);
  const secret = BigInt.asUintN(256, seed >> 18n)
    .toString(16)
    .padStart(64, "0");
  const key = createPrivateKey({
    key: Buffer.from(PKCS8_PREFIX + secret, "hex"),
    format: "der",
    type: "pkcs8",
  });
  const [publicKey, privateKey] = [pair.getPublicKey(), pair.getPrivateKey()];
  return Object.assign(Object.create(pair), {
    getPublicKey: () => publicKey,
    getPrivateKey: () => privateKey,
    sign: (input: Uint8Array) => sign(null, input, key),
  });
}

/** A rig publishes its own messages, hears and answers its own commands, and reads its own key of `plans`. */
function permissionsOf(rig: string): Permissions {
  const ownPlans = [
    `$JS.API.CONSUMER.CREATE.KV_plans.*.$KV.plans.${rig}`,
    `$JS.API.DIRECT.GET.KV_plans.$KV.plans.${rig}`,
    "$JS.FC.KV_plans.>",
  ];
  return {
    pub: { allow: [subjects.everythingFrom(rig), ...ownPlans] },
    sub: { allow: [subjects.everythingTo(rig), `${subjects.inboxPrefix(rig)}.>`] },
    resp: { max: 1, ttl: nanos(REPLY_WITHIN_MS) },
  };
}

/** Only the broker can publish in this account, and it signs with a key that it makes up, so checking adds nothing. */
function requestIn(message: Msg): AuthorizationRequest {
  const [, claims = ""] = message.string().split(".");
  return JSON.parse(Buffer.from(claims, "base64url").toString()).nats;
}

interface CalloutParts {
  callout: NatsConnection;
  issuer: KeyPair;
  registry: Registry;
  log: Log;
}

/** Tells the broker, for each new connection, whether it is a rig and what it may do. */
export function answerCallouts({ callout, issuer: pair, registry, log }: CalloutParts): void {
  const issuer = quickSigner(pair);

  async function answer(message: Msg): Promise<void> {
    const { user_nkey: userKey, server_id: server, connect_opts } = requestIn(message);
    const { user: rig = "", pass: secret = "" } = connect_opts;
    const verdict = registry.accepts(rig, secret)
      ? { jwt: await encodeUser(rig, userKey, issuer, permissionsOf(rig), { aud: LAB_ACCOUNT }) }
      : { error: "unknown rig or wrong secret" };
    message.respond(await encodeAuthorizationResponse(userKey, server.id, issuer, verdict, {}));
  }

  callout.subscribe("$SYS.REQ.USER.AUTH", {
    queue: "console",
    callback: (error, message) => {
      if (!error) answer(message).catch((cause) => log(`A rig's sign-in failed: ${messageOf(cause)}`));
    },
  });
}
