import { AuthorizationError, connect, type NatsConnection } from "@nats-io/transport-node";
import {
  type BrokerDirections,
  brokerTls,
  codeOf,
  isCertificateError,
  messageOf,
  RigdeckError,
} from "@rigdeck/protocol";

function adviceOn(cause: unknown, accessFile: string): string {
  if (cause instanceof AuthorizationError)
    return `refused the console: configure it with "rigdeck broker-config", or include ${accessFile} in its configuration`;
  if (isCertificateError(cause))
    return `shows a certificate that is not trusted (${codeOf(cause)}): write its address with tls://, and configure it with "rigdeck broker-config" or name its authority's file in NODE_EXTRA_CA_CERTS`;
  return `cannot be reached (${messageOf(cause)}): start it, or leave out --broker to run the console's own`;
}

/** One of the console's connections, which comes back by itself. Fails with `no-broker`. */
export function signIn(
  directions: BrokerDirections,
  credential: { user: string; pass: string },
  accessFile: string,
): Promise<NatsConnection> {
  const { brokerUrls } = directions;
  // With another broker to turn to, a silent one is soon given up.
  const patience =
    brokerUrls.length > 1 ? { timeout: 3000, pingInterval: 1000 } : { timeout: 10_000, pingInterval: 5000 };
  return connect({
    servers: brokerUrls,
    tls: brokerTls(directions),
    name: "rigdeck console",
    ...credential,
    ...patience,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 200,
    reconnectJitterTLS: 100,
    ignoreAuthErrorAbort: true,
    // Otherwise each request would capture a stack trace.
    noAsyncTraces: true,
  }).catch((cause: unknown) => {
    const message = `The broker at ${brokerUrls.join(", ")} ${adviceOn(cause, accessFile)}.`;
    throw new RigdeckError("no-broker", message, { cause });
  });
}
