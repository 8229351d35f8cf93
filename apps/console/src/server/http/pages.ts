import { readFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import sirv from "sirv";

/** The sign-in page and the files that it is made of, none of which holds anything about the lab. */
const OPEN = /^\/(sign-in(\.txt|\/[^/]*)?$|_next\/|icon\.svg$|favicon\.ico$)/;

/** Next exports one placeholder, `_`, for all pages of a rig or a session. */
const NAMED_PAGE = /^\/(rigs|sessions)\/(?!__next\.)[^/.]+/;

export const isOpenPage = (path: string) => OPEN.test(path);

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

  async function notFound(response: ServerResponse): Promise<void> {
    const page = await readFile(join(folder, "404.html")).catch(() => "There is no such page.");
    response.writeHead(404, { "content-type": "text/html; charset=utf-8" }).end(page);
  }

  return (request: IncomingMessage, response: ServerResponse, path: string): void => {
    // Next's file names hold `$`, which sirv does not decode.
    request.url = path.replace(NAMED_PAGE, "/$1/_").replaceAll("%24", "$$");
    // No page needs ranges, and sirv throws on one that runs backwards.
    delete request.headers.range;
    serveFile(request, response, () => notFound(response));
  };
}
