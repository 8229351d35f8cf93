import { z } from "zod";
import { RigName, Sha256 } from "../fields.ts";
import { RigdeckError } from "../rigdeck-error.ts";

/** What a new rig is given: where the console is, and a code to trade there for its own credential. */
const Invitation = z.object({
  consoleUrl: z.url({ protocol: /^https?$/ }),
  code: z.string().min(1),
  fingerprint: Sha256.optional().describe("Of the lab's own certificate authority, if the console shows it"),
});
export type Invitation = z.infer<typeof Invitation>;

/**
 * The name in the certificate that the lab's own authority gives console and broker. Whoever pins that authority
 * asks for this name, and so is not affected when the server gets another address, or a certificate for browsers.
 */
export const PINNED_NAME = "rigdeck.internal";

const PREFIX = "rigdeck1_";

export function encodeJoinToken(invitation: Invitation): string {
  return (
    PREFIX + btoa(JSON.stringify(invitation)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")
  );
}

/** Forgives the quotes and line breaks that copying adds. Fails with `bad-value`. */
export function decodeJoinToken(token: string): Invitation {
  try {
    const encoded = token.replace(/[\s"'“”]/g, "").slice(PREFIX.length);
    return Invitation.parse(JSON.parse(atob(encoded.replaceAll("-", "+").replaceAll("_", "/"))));
  } catch (cause) {
    const message =
      'This is not a whole join token: copy it again, or make one with "rigdeck rigs add NAME".';
    throw new RigdeckError("bad-value", message, { cause });
  }
}

/** POST a `JoinRequest` here. The answer is a `RigCredential`, or an error status with `{code, message}`. */
export const JOIN_PATH = "/api/join";

export const JoinRequest = z.object({
  code: z.string().max(200),
  agentVersion: z.string().max(40),
  protocol: z.int().default(1),
});
export type JoinRequest = z.input<typeof JoinRequest>;

/** A rig that cannot reach its broker asks here with GET, its name and its secret. */
export const DIRECTIONS_PATH = "/api/broker";

export const BrokerDirections = z.object({
  brokerUrls: z.array(z.string()).min(1),
  brokerAuthority: z.string().optional().describe("In PEM, if the broker's certificate is the lab's own"),
});
export type BrokerDirections = z.infer<typeof BrokerDirections>;

/** The NATS client's `tls` option. With any, it refuses a broker that does not encrypt. */
export function brokerTls({ brokerUrls, brokerAuthority }: BrokerDirections) {
  if (brokerAuthority) return { ca: brokerAuthority, servername: PINNED_NAME };
  return brokerUrls.some((url) => url.startsWith("tls:")) ? {} : undefined;
}

/** A rig signs in to the broker with its name as the user and this secret as the password. */
export const RigCredential = z.object({ rig: RigName, secret: z.string(), ...BrokerDirections.shape });
export type RigCredential = z.infer<typeof RigCredential>;
