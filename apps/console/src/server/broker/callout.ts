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
export function answerCallouts({ callout, issuer, registry, log }: CalloutParts): void {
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
