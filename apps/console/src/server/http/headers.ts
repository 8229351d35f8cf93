import { createHash } from "node:crypto";

export const POLICY_HEADER = "content-security-policy";

/** For every answer. Only pages loosen the policy, so a download that a browser takes for one can do nothing. */
export function commonHeaders(publicUrl?: string): Map<string, string> {
  const headers = new Map([
    ["cache-control", "no-store"],
    [POLICY_HEADER, "default-src 'none'; frame-ancestors 'none'"],
    ["cross-origin-opener-policy", "same-origin"],
    ["cross-origin-resource-policy", "same-origin"],
    ["referrer-policy", "same-origin"],
    ["x-content-type-options", "nosniff"],
    ["x-frame-options", "DENY"],
  ]);
  // This binds every port of the host, so it is sent only by a console that has the host's own.
  if (publicUrl?.startsWith("https:") && !new URL(publicUrl).port)
    headers.set("strict-transport-security", "max-age=31536000");
  return headers;
}

/**
 * The policy of one exported page. A static file cannot carry a nonce, so its inline scripts are allowed by their
 * hashes. Styles may be inline, because the dialogs and toasts add theirs as they open.
 */
export function policyOf(html: string): string {
  const inline = [...html.matchAll(/<script\b[^>]*>(.*?)<\/script>/gs)].flatMap(([, code]) => code || []);
  const hashes = inline.map((code) => `'sha256-${createHash("sha256").update(code).digest("base64")}'`);
  return [
    "default-src 'self'",
    ["script-src 'self' 'wasm-unsafe-eval'", ...hashes].join(" "),
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; ");
}
