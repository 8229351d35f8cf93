import { createHash, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { connect, type DetailedPeerCertificate } from "node:tls";
import { PINNED_NAME, RigdeckError } from "@rigdeck/protocol";
import { unreachable } from "./console-request.ts";

const HANDSHAKE_WITHIN_MS = 10_000;

/** The certificates that a server shows. Nothing is sent to it, so nothing needs to be trusted yet. */
async function chainShownBy(consoleUrl: string): Promise<Buffer[]> {
  const { hostname, port } = new URL(consoleUrl);
  const socket = connect({
    host: hostname.replace(/^\[|\]$/g, ""),
    port: Number(port || 443),
    servername: PINNED_NAME,
    rejectUnauthorized: false,
    timeout: HANDSHAKE_WITHIN_MS,
  });
  socket.on("timeout", () => socket.destroy(new RigdeckError("ETIMEDOUT", "The console is silent.")));
  try {
    await once(socket, "secureConnect");
    // An authority is its own issuer, which the set does not add twice.
    const chain = new Set<DetailedPeerCertificate>([socket.getPeerCertificate(true)]);
    for (const { issuerCertificate } of chain) if (issuerCertificate) chain.add(issuerCertificate);
    return [...chain].map(({ raw }) => raw);
  } catch (cause) {
    throw unreachable(consoleUrl, cause);
  } finally {
    socket.destroy();
  }
}

/**
 * The lab's certificate authority in PEM, known by its SHA-256 in lower-case hex. Anyone can show it;
 * the connections that then trust it alone prove who has its key. Fails with `untrusted` or `unreachable`.
 */
export async function fetchAuthority(consoleUrl: string, fingerprint: string): Promise<string> {
  const chain = await chainShownBy(consoleUrl);
  const pinned = chain.find((raw) => createHash("sha256").update(raw).digest("hex") === fingerprint);
  if (pinned) return new X509Certificate(pinned).toString();
  const message = `${consoleUrl} does not show the certificate that was expected, so nothing was sent to it. It is another lab's console, or a proxy stands between: then start the console with --behind-proxy.`;
  throw new RigdeckError("untrusted", message);
}
