import { textUpTo, wholeBetween } from "@rigdeck/protocol";
import { z } from "zod";

const MAX_RECIPIENTS = 50;

/** `Ana Ruiz <ana@lab.example>`, as copied from a mail program, counts as its address. */
const Address = textUpTo(320)
  .transform((text) => (/<([^<>]*)>\s*$/.exec(text)?.[1] ?? text).trim())
  .pipe(z.email({ pattern: z.regexes.html5Email, error: "must be an email address, like ana@lab.example" }));

const SecretUrl = textUpTo(2000)
  .trim()
  .refine((text) => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text), {
    error: "must be a whole address that starts with https:// or http://",
  });

const Email = z.object({
  kind: z.literal("email"),
  host: textUpTo(253)
    .trim()
    .regex(/^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:]*)$/i, {
      error: "must be the mail server's name alone, like smtp.lab.example",
    }),
  port: wholeBetween(1, 65_535),
  security: z.enum(["starttls", "tls", "none"]),
  user: textUpTo(320).trim().default(""),
  password: textUpTo(1000),
  from: Address,
  to: z.array(Address).min(1, { error: "must name at least one address" }).max(MAX_RECIPIENTS),
  report: z.boolean().default(true).describe("Gets the morning report"),
});

const Webhook = z.object({ kind: z.enum(["slack", "teams", "ntfy", "json"]), url: SecretUrl });
const Heartbeat = z.object({ kind: z.literal("heartbeat"), url: SecretUrl });

export type EmailTarget = z.infer<typeof Email>;
export type WebhookTarget = z.infer<typeof Webhook>;

/** Where a destination's notes go, with its secrets. */
export type Target = EmailTarget | WebhookTarget | z.infer<typeof Heartbeat>;

/** A secret that is left out stays as it was. */
export const TargetDraft = z.discriminatedUnion("kind", [
  Email.partial({ password: true }),
  Webhook.partial({ url: true }),
  Heartbeat.partial({ url: true }),
]);
export type TargetDraft = z.infer<typeof TargetDraft>;
