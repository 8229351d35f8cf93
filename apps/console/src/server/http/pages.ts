import { readFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import sirv from "sirv";
import { POLICY_HEADER, policyOf } from "./headers.ts";
import { redirect } from "./json.ts";

/** The pages that let people in and the files that they are made of, none of which holds anything about the lab. */
const OPEN = /^\/((sign-in|welcome)(\.txt|\/[^/]*)?$|_next\/|icon\.svg$|favicon\.ico$)/;

/** Next exports one placeholder, `_`, for all pages of a rig, a session or a subject, whose name may hold dots. */
const NAMED_PAGE = /^\/(rigs|sessions|subjects)\/(?!__next\.)[^/]+?(?=\.txt$|\/|$)/;

const PAGE = /^((?:\/[\w-]+)+)(?:\/|\.html)?$/;

export const isOpenPage = (path: string) => OPEN.test(path);

/** Leads a stranger to the sign-in page, and from there back. */
export function sendToSignIn(response: ServerResponse, { pathname, search }: URL): void {
  // Next fetches these to change pages. Refused, it loads the page itself, whose address is the one to come back to.
  if (pathname.endsWith(".txt")) response.writeHead(401).end();
  else if (pathname === "/" && !search) redirect(response, "/sign-in");
  else redirect(response, `/sign-in?next=${encodeURIComponent(pathname + search)}`);
}

function sendPage(response: ServerResponse, status: number, html: string): void {
  const headers = { "content-type": "text/html; charset=utf-8", "cache-control": "no-cache" };
  response.writeHead(status, { ...headers, [POLICY_HEADER]: policyOf(html) }).end(html);
}

/** Serves the static export of the pages. */
export function pagesFrom(folder: string) {
  // With `dev`, files are looked up for each request, so an upgrade under a running console cannot break it.
  const serveFile = sirv(folder, {
    dev: true,
    etag: true,
    setHeaders: (response, path) => {
      const named = path.startsWith("/_next/static/");
      response.setHeader("cache-control", named ? "public, max-age=31536000, immutable" : "no-cache");
    },
  });

  const readPage = (name: string) => readFile(join(folder, `${name}.html`), "utf8").catch(() => undefined);
  const notFound = async (response: ServerResponse) =>
    sendPage(response, 404, (await readPage("404")) ?? "There is no such page.");

  return async (request: IncomingMessage, response: ServerResponse, path: string): Promise<void> => {
    // Next's file names hold `$`, which sirv does not decode.
    request.url = path.replace(NAMED_PAGE, "/$1/_").replaceAll("%24", "$$");
    const name = path === "/" ? "index" : PAGE.exec(request.url)?.[1];
    const page = name && (await readPage(name));
    if (page) return sendPage(response, 200, page);
    // No page needs ranges, and sirv throws on one that runs backwards.
    delete request.headers.range;
    serveFile(request, response, () => notFound(response));
  };
}
