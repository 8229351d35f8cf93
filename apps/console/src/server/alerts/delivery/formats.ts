import type { Note } from "../note.ts";
import type { WebhookTarget } from "./target.ts";

/** A note with its time in words and its link. */
export interface Letter extends Note {
  when: string;
  url: string;
}

export interface Payload {
  headers: Record<string, string>;
  body: string;
}

const json = (value: unknown): Payload => ({
  headers: { "content-type": "application/json" },
  body: JSON.stringify(value),
});

export const oneLine = (text: string) => text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");

/** The three characters that Slack reads as links and mentions, and HTML as tags. */
export const escapeMarkup = (text: string) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** Block Kit. `plain_text` takes no formatting; a header holds 150 characters and a section 3000. */
function slack({ title, text, when, url }: Letter): Payload {
  const plain = (words: string, length: number) => ({
    type: "plain_text",
    text: escapeMarkup(words).slice(0, length).toWellFormed(),
    emoji: false,
  });
  const footer = { type: "mrkdwn", text: `${when} · <${escapeMarkup(url)}|Open Rigdeck>`, verbatim: true };
  return json({
    text: escapeMarkup(oneLine(title)),
    mrkdwn: false,
    blocks: [
      { type: "header", text: plain(oneLine(title), 150) },
      { type: "section", text: plain(text, 3000) },
      { type: "context", elements: [footer] },
    ],
  });
}

/** An Adaptive Card, as a Teams workflow takes it. A `TextRun`, unlike a `TextBlock`, reads no Markdown. */
function teams({ title, text, when, url, level }: Letter): Payload {
  const line = (words: string, look = {}) => ({
    type: "RichTextBlock",
    inlines: [{ type: "TextRun", text: words, ...look }],
  });
  const color = { fault: "attention", warning: "warning", info: "good" }[level];
  const content = {
    $schema: "http://adaptivecards.io/schemas/adaptive-card.json",
    type: "AdaptiveCard",
    version: "1.2",
    body: [
      line(title, { weight: "bolder", size: "medium", color }),
      line(text),
      line(when, { isSubtle: true, size: "small" }),
    ],
    actions: [{ type: "Action.OpenUrl", title: "Open Rigdeck", url }],
  };
  return json({
    type: "message",
    attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content }],
  });
}

/** Posted to the topic's own address. The title is an RFC 2047 word, since a header carries only ASCII. */
function ntfy({ title, text, when, url, level }: Letter): Payload {
  return {
    headers: {
      "content-type": "text/plain; charset=utf-8",
      "x-title": `=?UTF-8?B?${Buffer.from(oneLine(title)).toString("base64")}?=`,
      "x-priority": { fault: "5", warning: "3", info: "2" }[level],
      "x-tags": { fault: "rotating_light", warning: "warning", info: "white_check_mark" }[level],
      "x-click": url,
    },
    body: `${text}\n${when}`,
  };
}

function plainJson({ id, type, level, title, text, atUtcMs, url, alert }: Letter): Payload {
  const facts = alert && {
    id: alert.id,
    cause: alert.cause,
    kind: alert.kind,
    level: alert.level,
    rig: alert.rig,
    sessionIds: alert.sessionIds,
    count: alert.count,
    raisedAt: new Date(alert.raisedUtcMs).toISOString(),
  };
  const at = new Date(atUtcMs).toISOString();
  return json({ v: 1, id, type, level, title, text, at, url, alert: facts ?? null });
}

export const FORMATS: Record<WebhookTarget["kind"], (letter: Letter) => Payload> = {
  slack,
  teams,
  ntfy,
  json: plainJson,
};
