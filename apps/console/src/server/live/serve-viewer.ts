import { check, codeOf, messageOf, RigdeckError } from "@rigdeck/protocol";
import type { WebSocket } from "ws";
import { z } from "zod";
import { encodeLiveFrame, type LiveNotice, LiveRequest, MAX_VIEWS_PER_SOCKET } from "../../live-socket.ts";
import { parseMessage } from "../parse-message.ts";
import type { Failure, Leases } from "./leases.ts";

/** While this much waits to be sent to a viewer, its frames are dropped. */
const MAX_QUEUED_BYTES = 512 * 1024;
const ALIVE_MS = 1000;
const POLICY_VIOLATION = 1008;

/** Enough of a request to say which view an error is about. */
const Addressed = z.looseObject({ id: z.uint32(), revision: z.uint32().catch(0) });

/** Serves one socket of the live protocol, and releases its views when it closes. `takePlace` may refuse a view. */
export function serveViewer(socket: WebSocket, leases: Leases, takePlace: () => () => void): void {
  const releases = new Map<number, () => void>();
  const notify = (notice: LiveNotice) => socket.send(JSON.stringify(notice));

  function release(id: number): void {
    releases.get(id)?.();
    releases.delete(id);
  }

  function handle(request: z.output<typeof LiveRequest>, onFailure: (failure: Failure) => void): void {
    if (request.type === "unwatch") return;
    if (releases.size >= MAX_VIEWS_PER_SOCKET) {
      const message = `One socket may watch ${MAX_VIEWS_PER_SOCKET} views at most: close some first.`;
      throw new RigdeckError("too-many-views", message);
    }
    const { id, revision, rig, view } = request;
    const onFrame = (frame: Uint8Array) => {
      if (socket.bufferedAmount < MAX_QUEUED_BYTES) socket.send(encodeLiveFrame({ id, revision, frame }));
    };
    const freePlace = takePlace();
    try {
      const unwatch = leases.watch(rig, view, { onFrame, onFailure });
      releases.set(id, () => {
        unwatch();
        freePlace();
      });
    } catch (error) {
      freePlace();
      throw error;
    }
  }

  socket.on("message", (data) => {
    const request = parseMessage(Addressed, data.toString());
    if (!request) return socket.close(POLICY_VIOLATION, "Each message must be JSON with a type and an id.");
    const { id, revision } = request;
    const fail = (failure: Failure) => notify({ type: "error", id, revision, ...failure });
    // The old view goes first, so that a change needs no spare place on the rig.
    release(id);
    try {
      handle(check(LiveRequest, request), fail);
    } catch (error) {
      fail({ code: codeOf(error), message: messageOf(error) });
    }
  });

  const heartbeat = setInterval(notify, ALIVE_MS, { type: "alive" });
  socket.on("close", () => {
    clearInterval(heartbeat);
    for (const id of releases.keys()) release(id);
  });
}
