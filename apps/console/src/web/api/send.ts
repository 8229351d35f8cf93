import { askConsole } from "./trpc.ts";

/** Sends JSON to a plain route and gives its answer. A refusal fails with the console's own sentence. */
export async function sendTo<Answer>(path: string, body: object, method = "POST"): Promise<Answer> {
  const headers = { "content-type": "application/json" };
  const response = await askConsole(path, { method, headers, body: JSON.stringify(body) });
  if (response.ok) return response.json();
  const refusal: { message?: string } = await response.json().catch(() => ({}));
  throw new Error(refusal.message ?? `The console answered with status ${response.status}: see its log.`);
}
