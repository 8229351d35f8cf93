import type { AppRouter } from "@rigdeck/console";
import { codeOf, messageOf, RigdeckError } from "@rigdeck/protocol";
import { createTRPCClient, httpLink, isTRPCClientError, type TRPCClientError } from "@trpc/client";

/** Longer than the console waits for a rig. */
const ANSWER_WITHIN_MS = 90_000;

export type Api = ReturnType<typeof connectTo>;

export function connectTo(url: string, token: string) {
  const link = httpLink<AppRouter>({
    url: `${url}/api/trpc`,
    headers: { authorization: `Bearer ${token}` },
    fetch: (input, init) => fetch(input, { ...init, signal: AbortSignal.timeout(ANSWER_WITHIN_MS) }),
  });
  return createTRPCClient<AppRouter>({ links: [link] });
}

/** Forgives the quotes that `set` keeps on Windows. */
const variable = (name: string) => (process.env[name] ?? "").trim().replace(/^(["'])(.*)\1$/, "$2");

function consoleUrl(): string {
  const text = variable("RIGDECK_URL");
  const address = text.includes("://") ? text : `http://${text}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address).origin;
  throw new RigdeckError(
    "bad-value",
    "Set RIGDECK_URL to the console's address, like http://127.0.0.1:4700.",
  );
}

function token(): string {
  const text = variable("RIGDECK_TOKEN");
  if (/^[ -~]+$/.test(text)) return text;
  throw new RigdeckError("bad-value", 'Set RIGDECK_TOKEN to a token from "rigdeck token create".');
}

function explain(error: TRPCClientError<AppRouter>, url: string): RigdeckError {
  const { cause } = error;
  if (error.data?.rigdeckCode)
    return new RigdeckError(error.data.rigdeckCode, error.message, { cause: error });
  const problem =
    cause?.name === "TimeoutError"
      ? `The console at ${url} did not answer in time`
      : error.meta?.response
        ? `What answers at ${url} is not a running Rigdeck console`
        : `The console at ${url} cannot be reached (${codeOf(cause?.cause)})`;
  return new RigdeckError("no-console", `${problem}: check RIGDECK_URL, and that the console runs.`, {
    cause,
  });
}

/** Works with the console named in the environment. Its errors keep their code and message. */
export async function withConsole<Result>(work: (api: Api) => Promise<Result>): Promise<Result> {
  const url = consoleUrl();
  try {
    return await work(connectTo(url, token()));
  } catch (error) {
    throw isTRPCClientError<AppRouter>(error) ? explain(error, url) : error;
  }
}

/** The code and message of a refusal that concerns one rig. Trouble with the console itself is thrown on. */
export function refusalIn(error: unknown): { code: string; message: string } {
  if (error instanceof RigdeckError) return { code: error.code, message: error.message };
  const code = isTRPCClientError<AppRouter>(error) ? error.data?.rigdeckCode : undefined;
  if (code && code !== "unauthorized" && code !== "forbidden") return { code, message: messageOf(error) };
  throw error;
}
