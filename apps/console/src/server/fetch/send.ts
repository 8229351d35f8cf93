import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { posix } from "node:path";
import { pipeline } from "node:stream/promises";
import { codeOf } from "@rigdeck/protocol";
import { makeZip, predictLength } from "client-zip";
import contentDisposition from "content-disposition";
import parseRange from "range-parser";
import { sendJson } from "../http/json.ts";
import { bytesOf, type Offer } from "./offers.ts";

/** A download that nobody takes a byte of for this long is ended. */
const IDLE_MS = 10 * 60_000;

interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
}

const attachment = (name: string) => ({
  "content-disposition": contentDisposition(name, { fallback: name.replace(/[^ -~]/g, "_") }),
});

/** A failure later than the first part can only cut the answer short of its length, which every client notices. */
async function send(
  { request, response }: Exchange,
  status: number,
  headers: OutgoingHttpHeaders,
  body: AsyncIterable<Uint8Array>,
): Promise<void> {
  if (request.method === "HEAD") return void response.writeHead(status, headers).end();
  const parts = body[Symbol.asyncIterator]();
  const first = await parts.next();
  response.writeHead(status, headers).setTimeout(IDLE_MS, () => response.destroy());
  if (!first.done) response.write(first.value);
  await pipeline({ [Symbol.asyncIterator]: () => parts }, response).catch((error: unknown) => {
    if (!/^ERR_STREAM_/.test(codeOf(error))) throw error;
  });
}

/** Honours one range. Several, or a malformed one, get the whole file, as HTTP allows. */
export async function sendFile(exchange: Exchange, offer: Offer): Promise<void> {
  const { path, bytes, sha256 } = offer;
  const { range, "if-range": ifRange } = exchange.request.headers;
  const etag = sha256 ? `"${sha256}"` : undefined;
  const headers = {
    ...attachment(posix.basename(path)),
    ...(etag && { etag }),
    "content-type": "application/octet-stream",
    "accept-ranges": "bytes",
  };
  const applies = range && /^bytes=[\d\s,-]+$/.test(range) && (ifRange === undefined || ifRange === etag);
  // A suffix longer than the file means all of it, which the parser does not know.
  const isAll = Number(/^bytes=-(\d+)$/.exec(range ?? "")?.[1]) >= bytes;
  const ranges = applies && !isAll ? parseRange(bytes, range, { combine: true }) : undefined;
  if (ranges === -1) {
    const message = `The range lies outside the file, which has ${bytes} bytes.`;
    exchange.response.setHeader("content-range", `bytes */${bytes}`);
    return sendJson(exchange.response, { code: "bad-range", message }, 416);
  }
  if (typeof ranges !== "object" || ranges.length !== 1)
    return send(exchange, 200, { ...headers, "content-length": bytes }, bytesOf(offer));
  const { start, end } = ranges[0]!;
  const extent = { "content-length": end + 1 - start, "content-range": `bytes ${start}-${end}/${bytes}` };
  return send(exchange, 206, { ...headers, ...extent }, bytesOf(offer, { start, end: end + 1 }));
}

/** One folder called `name`, streamed. Samples hardly shrink, so it is stored as it is and its length is known. */
export async function sendZip(exchange: Exchange, name: string, offers: Offer[]): Promise<void> {
  const entryOf = ({ path, bytes }: Offer) => ({ name: `${name}/${path}`, size: bytes });
  const headers = {
    ...attachment(`${name}.zip`),
    "content-type": "application/zip",
    "content-length": String(predictLength(offers.map(entryOf))),
  };
  // The zip's own first bytes come whatever the disk does, so a copy that is not there has to be found out now.
  if (offers[0]) await bytesOf(offers[0], { end: Math.min(1, offers[0].bytes) }).next();
  function* entries() {
    for (const offer of offers) yield { ...entryOf(offer), input: bytesOf(offer) };
  }
  await send(exchange, 200, headers, makeZip(entries()) as unknown as AsyncIterable<Uint8Array>);
}
