import type { IncomingMessage, ServerResponse } from "node:http";
import { check, RigdeckError } from "@rigdeck/protocol";
import type { z } from "zod";
import { TooManyRequests } from "../access/limits.ts";
import { errorShape, tooLarge } from "../api/errors.ts";

/** Most routes take a token and little else. */
const MAX_BYTES = 4096;

/** The request's JSON body. Fails with `too-large` or `bad-value`. */
export async function readJson<Schema extends z.ZodType>(
  request: IncomingMessage,
  schema: Schema,
  maxBytes = MAX_BYTES,
) {
  let body = Buffer.alloc(0);
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    body = Buffer.concat([body, chunk]);
    if (body.length > maxBytes) throw tooLarge(maxBytes);
  }
  try {
    return check(schema, JSON.parse(new TextDecoder().decode(body)));
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new RigdeckError("bad-value", "The request's body must be JSON.", { cause });
  }
}

export function sendJson(response: ServerResponse, value: unknown, status = 200): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(value));
}

/** Answers `{code, message}`, with the same again under `error` in the form that tRPC's clients read. */
export function sendError(response: ServerResponse, thrown: unknown): void {
  const error = errorShape(thrown);
  const { httpStatus, rigdeckCode } = error.data;
  if (httpStatus === 401) response.setHeader("www-authenticate", "Bearer");
  if (thrown instanceof TooManyRequests) response.setHeader("retry-after", thrown.retryAfterSeconds);
  // The rest of a refused body is not worth reading.
  if (!response.req.complete) response.setHeader("connection", "close");
  sendJson(response, { code: rigdeckCode, message: error.message, error }, httpStatus);
}

export function redirect(response: ServerResponse, location: string): void {
  response.writeHead(303, { location }).end();
}
