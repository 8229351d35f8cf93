import type { AppRouter } from "@rigdeck/console";
import { codeOf, isCertificateError, messageOf, RigdeckError, Sha256 } from "@rigdeck/protocol";
import type { ConsoleRequest } from "@rigdeck/rig-agent";
import { createTRPCClient, httpLink, isTRPCClientError, type TRPCClientError } from "@trpc/client";
import { variable } from "../operation/environment.ts";

/** Longer than the console waits for a rig. */
const ANSWER_WITHIN_MS = 90_000;

export type Api = ReturnType<typeof connectTo>;

type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export function connectTo(url: string, token: string, send: Fetch = fetch) {
  const link = httpLink<AppRouter>({
    url: `${url}/api/trpc`,
    headers: { authorization: `Bearer ${token}` },
    fetch: (input, init) => send(String(input), { ...init, signal: AbortSignal.timeout(ANSWER_WITHIN_MS) }),
  });
  return createTRPCClient<AppRouter>({ links: [link] });
}

/** Without a scheme, only this computer is spoken to in the clear. */
function consoleUrl(): string {
  const text = variable("RIGDECK_URL");
  const isLocal = /^(localhost|127\.[\d.]+|\[::1\])(:|\/|$)/i.test(text) && !variable("RIGDECK_FINGERPRINT");
  const address = text.includes("://") ? text : `${isLocal ? "http" : "https"}://${text}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address).origin;
  throw new RigdeckError(
    "bad-value",
    "Set RIGDECK_URL to the console's address, like http://127.0.0.1:4700.",
  );
}

/** Following a redirect would work, and so hide that each call sends the token in the clear first. */
const unpinnedFetch: Fetch = async (url, init) => {
  const response = await fetch(url, { ...init, redirect: "manual" });
  if (!url.startsWith("http:") || !response.headers.get("location")?.startsWith("https:")) return response;
  throw new RigdeckError("no-console", "This console encrypts: begin RIGDECK_URL with https://.");
};

/** A `fetch` that trusts the lab's own authority alone, if `RIGDECK_FINGERPRINT` names one. */
async function fetchFor(consoleUrl: string): Promise<Fetch> {
  const text = variable("RIGDECK_FINGERPRINT");
  if (!text) return unpinnedFetch;
  // Browsers and openssl show it with colons or spaces.
  const fingerprint = text.replace(/^.*=|[\s:]/g, "").toLowerCase();
  if (!Sha256.safeParse(fingerprint).success || !consoleUrl.startsWith("https:")) {
    const message =
      "RIGDECK_FINGERPRINT must be the 64 characters that the console prints when it starts, and RIGDECK_URL begin with https://.";
    throw new RigdeckError("bad-value", message);
  }
  const { fetchAuthority, requestConsole } = await import("./pinning.ts");
  const access = { consoleUrl, consoleAuthority: await fetchAuthority(consoleUrl, fingerprint) };
  return (url, init) =>
    requestConsole(access, url, { ...(init as ConsoleRequest), silenceMs: ANSWER_WITHIN_MS });
}

function token(): string {
  const text = variable("RIGDECK_TOKEN");
  if (/^[ -~]+$/.test(text)) return text;
  throw new RigdeckError("bad-value", 'Set RIGDECK_TOKEN to a token from "rigdeck token create".');
}

function explain(error: TRPCClientError<AppRouter>, url: string): RigdeckError {
  const { cause } = error;
  if (error.data?.rigdeckCode)
    return new RigdeckError(error.data.rigdeckCode, error.message, { cause: error });
  if (cause instanceof RigdeckError) return cause;
  if (isCertificateError(cause?.cause)) {
    const message = `The certificate of ${url} is not trusted (${codeOf(cause?.cause)}): set RIGDECK_FINGERPRINT to what the console prints when it starts, or NODE_EXTRA_CA_CERTS to the file of your institution's authority.`;
    return new RigdeckError("untrusted", message, { cause });
  }
  const problem =
    cause?.name === "TimeoutError"
      ? `The console at ${url} did not answer in time`
      : error.meta?.response
        ? `What answers at ${url} is not a running Rigdeck console`
        : `The console at ${url} cannot be reached (${codeOf(cause?.cause)})`;
  return new RigdeckError("no-console", `${problem}: check RIGDECK_URL, and that the console runs.`, {
    cause,
  });
}

/** Works with the console named in the environment. Its errors keep their code and message. */
export async function withConsole<Result>(work: (api: Api) => Promise<Result>): Promise<Result> {
  const url = consoleUrl();
  try {
    return await work(connectTo(url, token(), await fetchFor(url)));
  } catch (error) {
    throw isTRPCClientError<AppRouter>(error) ? explain(error, url) : error;
  }
}

/** The code and message of a refusal that concerns one rig. Trouble with the console itself is thrown on. */
export function refusalIn(error: unknown): { code: string; message: string } {
  if (error instanceof RigdeckError) return { code: error.code, message: error.message };
  const code = isTRPCClientError<AppRouter>(error) ? error.data?.rigdeckCode : undefined;
  if (code && code !== "unauthorized" && code !== "forbidden") return { code, message: messageOf(error) };
  throw error;
}
