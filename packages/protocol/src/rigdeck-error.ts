import type { z } from "zod";

/** A failure with a stable `code` for programs and a message for the person who finds it. */
export class RigdeckError extends Error {
  override readonly name = "RigdeckError";

  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : "failed";
}

/** Whether a connection failed because the other end's certificate did not pass. */
export const isCertificateError = (error: unknown) => /CERT|UNABLE_TO_VERIFY/.test(codeOf(error));

/** Checks outside data. Fails with `bad-value` and one sentence that names the first wrong field. */
export function check<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  what?: string,
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0]!;
  const sentence = [what, path.join("."), message].filter(Boolean).join(": ");
  throw new RigdeckError("bad-value", sentence.endsWith(".") ? sentence : `${sentence}.`, {
    cause: result.error,
  });
}
