import { FormatError } from "@rigdeck/formats";
import { messageOf, RigdeckError } from "@rigdeck/protocol";
import { type TRPC_ERROR_CODE_KEY, type TRPCDefaultErrorShape, TRPCError } from "@trpc/server";
import { getHTTPStatusCodeFromError } from "@trpc/server/http";
import { TRPC_ERROR_CODES_BY_KEY } from "@trpc/server/rpc";
import { ZodError } from "zod";

/** Any other code is a rig's or the console's refusal in its present state. */
const TRPC_CODES: Record<string, TRPC_ERROR_CODE_KEY> = {
  "bad-value": "BAD_REQUEST",
  "bad-side-file": "BAD_REQUEST",
  unauthorized: "UNAUTHORIZED",
  forbidden: "FORBIDDEN",
  "wrong-origin": "FORBIDDEN",
  "not-found": "NOT_FOUND",
  "unknown-rig": "NOT_FOUND",
  "unknown-preset": "NOT_FOUND",
  "unknown-session": "NOT_FOUND",
  "too-large": "PAYLOAD_TOO_LARGE",
  unreachable: "SERVICE_UNAVAILABLE",
  "writer-behind": "SERVICE_UNAVAILABLE",
  "too-many-requests": "TOO_MANY_REQUESTS",
  "rig-offline": "SERVICE_UNAVAILABLE",
  "no-answer": "GATEWAY_TIMEOUT",
  "bad-reply": "BAD_GATEWAY",
  internal: "INTERNAL_SERVER_ERROR",
};

export const MAX_BODY_BYTES = 512 * 1024;

export const tooLarge = (limitBytes: number) =>
  new RigdeckError("too-large", `The request is larger than ${limitBytes / 1024} KiB: send less at a time.`);

/** Whatever was thrown, as a code and one sentence. What nobody foresaw gets the code `internal`. */
export function explain(error: unknown): RigdeckError {
  if (error instanceof RigdeckError) return error;
  if (error instanceof FormatError) return new RigdeckError(error.code, error.message);
  if (error instanceof ZodError) {
    const { path, message } = error.issues[0]!;
    return new RigdeckError("bad-value", `${[path.join("."), message].filter(Boolean).join(": ")}.`);
  }
  if (error instanceof TRPCError) {
    if (error.code === "PAYLOAD_TOO_LARGE") return tooLarge(MAX_BODY_BYTES);
    if (error.code === "NOT_FOUND") return new RigdeckError("not-found", error.message);
    const fromCause = error.cause instanceof ZodError || error.code === "INTERNAL_SERVER_ERROR";
    if (!fromCause) return new RigdeckError("bad-value", error.message);
    if (error.cause) return explain(error.cause);
  }
  return new RigdeckError("internal", `The console failed (${messageOf(error)}): see its log.`);
}

interface ErrorShape extends TRPCDefaultErrorShape {
  data: TRPCDefaultErrorShape["data"] & { rigdeckCode: string };
}

/** An error as tRPC sends it, with our code in `data.rigdeckCode` and never with a stack. */
export function errorShape(error: unknown, path?: string): ErrorShape {
  const { code: rigdeckCode, message } = explain(error);
  const code = Object.hasOwn(TRPC_CODES, rigdeckCode) ? TRPC_CODES[rigdeckCode]! : "CONFLICT";
  const httpStatus = getHTTPStatusCodeFromError(new TRPCError({ code }));
  return { message, code: TRPC_ERROR_CODES_BY_KEY[code], data: { code, httpStatus, path, rigdeckCode } };
}
