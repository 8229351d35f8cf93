// The protocol of the WebSocket that carries live frames. The server and the pages both import it.
import { RigName, View } from "@rigdeck/protocol";
import { z } from "zod";

export const LIVE_PATH = "/api/live";

/** Room for a thumbnail of every rig in a large lab. */
export const MAX_VIEWS_PER_SOCKET = 256;

/** From the client, as JSON text. It chooses the ids, which hold for one socket. */
export const LiveRequest = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("watch"),
    id: z.uint32(),
    /**
     * Comes back with each frame and error. Raise it when you change a view, and drop what carries an
     * older one: frames of the previous shape may still be on their way.
     */
    revision: z.uint32().default(0),
    rig: RigName,
    view: View,
  }),
  z.object({ type: z.literal("unwatch"), id: z.uint32() }),
]);
export type LiveRequest = z.input<typeof LiveRequest>;

/** From the server, as JSON text. */
export type LiveNotice =
  /**
   * Why a view gets no frames. After `bad-value` or `too-many-views` from the console the id is free
   * again; after a refusal by its rig, or `rig-offline`, the view is kept and its frames resume by themselves.
   */
  | { type: "error"; id: number; revision: number; code: string; message: string }
  /** Once a second, because a browser cannot see pings: silence means that the socket is dead. */
  | { type: "alive" };

const PREFIX_BYTES = 8;

/** From the server, as a binary message: the view's id and revision (little-endian uint32), then the rig's frame. */
export interface LiveFrame {
  id: number;
  revision: number;
  /** For `decodeFrame`. */
  frame: Uint8Array;
}

export function encodeLiveFrame({ id, revision, frame }: LiveFrame): Uint8Array {
  const bytes = new Uint8Array(PREFIX_BYTES + frame.length);
  const prefix = new DataView(bytes.buffer);
  prefix.setUint32(0, id, true);
  prefix.setUint32(4, revision, true);
  bytes.set(frame, PREFIX_BYTES);
  return bytes;
}

/** The frame shares memory with the message. */
export function decodeLiveFrame(message: ArrayBuffer): LiveFrame {
  const prefix = new DataView(message);
  return {
    id: prefix.getUint32(0, true),
    revision: prefix.getUint32(4, true),
    frame: new Uint8Array(message, PREFIX_BYTES),
  };
}
