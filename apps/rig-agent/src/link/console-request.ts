import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { check, codeOf, isCertificateError, PINNED_NAME, RigdeckError } from "@rigdeck/protocol";
import { z } from "zod";

const SILENCE_MS = 60_000;
const MAX_ANSWER_BYTES = 16 * 1024 * 1024;
const BODILESS_STATUSES = [204, 205, 304];

/** Where a console is, and who asks. A rig's `Identity` is one. */
export interface ConsoleAccess {
  consoleUrl: string;
  /** In PEM; then nothing else is trusted. Without it, the public authorities and `NODE_EXTRA_CA_CERTS` are. */
  consoleAuthority?: string;
  /** Sent as `Authorization: Basic`, with the rig as the user. */
  rig?: string;
  secret?: string;
}

export interface ConsoleRequest {
  method?: string;
  headers?: Record<string, string>;
  /** A stream is read only as fast as the console takes it. */
  body?: string | Uint8Array | AsyncIterable<Uint8Array>;
  json?: unknown;
  signal?: AbortSignal | null;
  /** How long no byte may move either way. Default: a minute. */
  silenceMs?: number;
}

/** Why a connection was not made or did not last, as `untrusted` or `unreachable`. */
export function unreachable(consoleUrl: string, cause: unknown): RigdeckError {
  const code = codeOf(cause);
  if (isCertificateError(cause)) {
    const message = `The certificate of ${consoleUrl} is not trusted (${code}): if your institution issued it, name its authority's file in NODE_EXTRA_CA_CERTS.`;
    return new RigdeckError("untrusted", message, { cause });
  }
  const message = `The console at ${consoleUrl} does not answer (${code}): check that it runs and that this computer can reach it.`;
  return new RigdeckError("unreachable", message, { cause });
}

function headersOf({ rig, secret }: ConsoleAccess, { headers, json }: ConsoleRequest) {
  return {
    ...(rig && { authorization: `Basic ${btoa(`${rig}:${secret}`)}` }),
    ...(json !== undefined && { "content-type": "application/json" }),
    ...headers,
  };
}

/**
 * `fetch` with a pinned authority, which Node's own cannot take. It gives the answer whatever its status, and
 * follows no redirect; read or cancel its body. Fails with `unreachable` or `untrusted`, with the signal's
 * reason, or with the error of the body's stream.
 */
export function requestConsole(access: ConsoleAccess, path: string, options: ConsoleRequest = {}) {
  const { consoleUrl, consoleAuthority } = access;
  const { method, json, signal, silenceMs = SILENCE_MS } = options;
  const body = json === undefined ? options.body : JSON.stringify(json);
  const url = new URL(path, consoleUrl);
  const request = (url.protocol === "https:" ? secureRequest : plainRequest)(url, {
    method,
    headers: headersOf(access, options),
    signal: signal ?? undefined,
    timeout: silenceMs,
    ...(consoleAuthority && { ca: consoleAuthority, servername: PINNED_NAME }),
  });

  return new Promise<Response>((resolve, reject) => {
    request.on("timeout", () => request.destroy(new RigdeckError("ETIMEDOUT", "The console fell silent.")));
    request.on("error", (error) => reject(signal?.aborted ? signal.reason : unreachable(consoleUrl, error)));
    request.on("response", (answer) => {
      const status = answer.statusCode ?? 0;
      const headers = Object.entries(answer.headers).map(([name, value]): [string, string] => [
        name,
        `${value}`,
      ]);
      if (status < 200 || status > 599) return request.destroy(new RigdeckError("EPROTO", "It is not HTTP."));
      const isEmpty = BODILESS_STATUSES.includes(status);
      if (isEmpty) answer.resume();
      resolve(new Response(isEmpty ? null : (Readable.toWeb(answer) as ReadableStream), { status, headers }));
    });
    if (body === undefined || typeof body === "string" || body instanceof Uint8Array)
      return request.end(body);
    // A file that cannot be read is told as such, before the request's own error calls it a lost connection.
    const source = async function* () {
      try {
        yield* body;
      } catch (error) {
        reject(error);
        throw error;
      }
    };
    pipeline(source, request).catch((error: unknown) => reject(unreachable(consoleUrl, error)));
  });
}

async function jsonOf({ body }: Response): Promise<unknown> {
  const parts: Uint8Array[] = [];
  let bytes = 0;
  for await (const part of (body ?? []) as AsyncIterable<Uint8Array>) {
    bytes += part.length;
    if (bytes > MAX_ANSWER_BYTES) return undefined;
    parts.push(part);
  }
  try {
    return JSON.parse(Buffer.concat(parts).toString());
  } catch {
    return undefined;
  }
}

const Refusal = z.object({ code: z.string(), message: z.string() });

/** A request whose answer is JSON. A refusal is thrown with the console's own code and message. */
export async function askConsole<Schema extends z.ZodType>(
  access: ConsoleAccess,
  path: string,
  schema: Schema,
  options?: ConsoleRequest,
): Promise<z.output<Schema>> {
  const response = await requestConsole(access, path, options);
  const answer = await jsonOf(response).catch((error: unknown) => {
    throw options?.signal?.aborted ? options.signal.reason : unreachable(access.consoleUrl, error);
  });
  if (response.ok) return check(schema, answer, "The console's answer");
  const { code, message } = Refusal.safeParse(answer).data ?? {
    code: "unreachable",
    message: `${access.consoleUrl} answered with status ${response.status}: check the console, and any proxy before it.`,
  };
  throw new RigdeckError(code, message);
}
