import { MutationCache, QueryClient } from "@tanstack/react-query";
import {
  createTRPCClient,
  createWSClient,
  httpLink,
  isTRPCClientError,
  splitLink,
  wsLink,
} from "@trpc/client";
import type { inferRouterOutputs } from "@trpc/server";
import { createTRPCOptionsProxy } from "@trpc/tanstack-react-query";
import { toast } from "sonner";
import type { AppRouter } from "../../server/api/router.ts";

export type Answers = inferRouterOutputs<AppRouter>;

const PATH = "/api/trpc";
/** Longer than the console waits for a rig. */
const DEADLINE_MS = 70_000;

/** `fetch` with a deadline, and with a sentence for people when the console cannot be reached. */
export async function askConsole(url: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  try {
    return await fetch(url, { ...init, signal: AbortSignal.timeout(DEADLINE_MS) });
  } catch (cause) {
    throw new Error("The console does not answer: check that it runs, and check your network.", { cause });
  }
}

const socket = createWSClient({
  url: () => `${location.origin.replace("http", "ws")}${PATH}`,
  lazy: { enabled: true, closeMs: 5000 },
  keepAlive: { enabled: true, intervalMs: 3000, pongTimeoutMs: 5000 },
  retryDelayMs: (attempt) => Math.min(2000, attempt * 250),
  // The console ends a socket whose caller has got another role.
  onOpen: (): void => void queryClient.invalidateQueries(trpc.me.queryFilter()),
});

export const api = createTRPCClient<AppRouter>({
  links: [
    splitLink({
      condition: ({ type }) => type === "subscription",
      true: wsLink({ client: socket }),
      false: httpLink({ url: PATH, fetch: askConsole }),
    }),
  ],
});

/** The console's stable code for a refusal, or undefined if it never answered. */
export function refusalOf(error: unknown): string | undefined {
  return isTRPCClientError<AppRouter>(error) ? error.data?.rigdeckCode : undefined;
}

declare module "@tanstack/react-query" {
  interface Register {
    mutationMeta: { showsOwnError?: true };
  }
}

export const queryClient = new QueryClient({
  // No failure goes unseen: it is a toast, unless its dialog shows it in place.
  mutationCache: new MutationCache({
    onError: (error, _input, _result, { meta }) => meta?.showsOwnError || toast.error(error.message),
  }),
  // By default, work is held back while the browser thinks it is offline. A command must never go out late,
  // and a computer with no network at all still reaches its own console.
  defaultOptions: {
    queries: { networkMode: "always", retry: false },
    mutations: { networkMode: "always" },
  },
});

export const trpc = createTRPCOptionsProxy<AppRouter>({ client: api, queryClient });
