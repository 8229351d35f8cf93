import { z } from "zod";
import { ROLES } from "./roles.ts";

export const MIN_PASSWORD_LENGTH = 12;
export const MAX_PASSWORD_LENGTH = 128;

/** Of a person or a token, as it stands beside what they do. */
export const CallerName = z
  .string()
  .trim()
  .normalize()
  .regex(/^\P{Cc}{1,100}$/u, { error: "must have 1 to 100 characters on one line" });

export const RoleName = z.enum(ROLES, { error: "must be viewer, operator or admin" });

/** `Ana Ruiz <Ana@Lab.example>`, as copied from a mail program, counts as its address. */
export const Email = z
  .string()
  .max(320, { error: "must have at most 320 characters" })
  .transform((text) => (/<([^<>]*)>\s*$/.exec(text)?.[1] ?? text).trim().toLowerCase())
  .pipe(z.email({ error: "must be an email address, like ana@example.org" }));

export const Password = z
  .string()
  .max(MAX_PASSWORD_LENGTH, { error: `must have at most ${MAX_PASSWORD_LENGTH} characters` });

export const NewPassword = Password.min(MIN_PASSWORD_LENGTH, {
  error: `must have at least ${MIN_PASSWORD_LENGTH} characters`,
});
