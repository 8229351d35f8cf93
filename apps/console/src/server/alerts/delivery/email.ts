import { codeOf, messageOf } from "@rigdeck/protocol";
import { createTransport } from "nodemailer";
import { deliveryFailure, SEND_DEADLINE_MS } from "./failure.ts";
import { escapeMarkup, type Letter, oneLine } from "./formats.ts";
import type { EmailTarget } from "./target.ts";

export const MAIL_COLOURS = { fault: "#ad2f08", warning: "#854f00", info: "#126b41", muted: "#565e6b" };

function htmlOf({ title, text, html, level, when, url }: Letter): string {
  const heading = `<h1 style="font-size:18px;margin:0 0 8px;color:${MAIL_COLOURS[level]}">${escapeMarkup(title)}</h1>`;
  const link = `<a href="${escapeMarkup(url).replaceAll('"', "&quot;")}">Open Rigdeck</a>`;
  const body = html ?? `<p>${escapeMarkup(text)}</p>`;
  const footer = `<p style="font-size:13px;color:${MAIL_COLOURS.muted}">${when} · ${link}</p>`;
  return `<div style="font:15px/1.45 system-ui,sans-serif;max-width:640px">${heading}${body}${footer}</div>`;
}

function explain(error: unknown, { password }: EmailTarget) {
  const code = codeOf(error);
  if (code === "EAUTH")
    return deliveryFailure("The mail server refused the user name or password: check both.");
  const said = oneLine(password ? messageOf(error).replaceAll(password, "…") : messageOf(error)).slice(
    0,
    200,
  );
  if (code === "EENVELOPE") return deliveryFailure(`The mail server refused an address (${said}).`);
  if (code === "EMESSAGE")
    return deliveryFailure(`The mail server refused the message (${said}).`, /: 5\d\d\b/.test(said));
  return deliveryFailure(`The mail server cannot be used (${said}): check its name, port and encryption.`);
}

/** Gives the recipients that the server turned down while it took the mail for the others. */
export async function sendEmail(target: EmailTarget, letter: Letter): Promise<string[]> {
  const { host, port, security, user, password, from, to } = target;
  const transport = createTransport({
    host,
    port,
    secure: security === "tls",
    requireTLS: security === "starttls",
    ignoreTLS: security === "none",
    auth: user ? { user, pass: password } : undefined,
    dnsTimeout: SEND_DEADLINE_MS,
    connectionTimeout: SEND_DEADLINE_MS,
    greetingTimeout: SEND_DEADLINE_MS,
    socketTimeout: SEND_DEADLINE_MS,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  try {
    const { rejected } = await transport.sendMail({
      from: { name: "Rigdeck", address: from },
      to,
      subject: oneLine(letter.title),
      text: `${letter.text}\n\n${letter.when}\n${letter.url}\n`,
      html: htmlOf(letter),
      messageId: `<${letter.id}@${from.split("@")[1]}>`,
      priority: letter.level === "fault" ? "high" : "normal",
      headers: { "Auto-Submitted": "auto-generated" },
    });
    return rejected.map(String);
  } catch (error) {
    throw explain(error, target);
  } finally {
    transport.close();
  }
}
