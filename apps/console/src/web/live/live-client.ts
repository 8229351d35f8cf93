import { decodeFrame, type Frame, type ViewRequest } from "@rigdeck/protocol";
import { decodeLiveFrame, type LiveNotice, type LiveRequest } from "../../live-socket.ts";

/** The console speaks once a second, so a socket that is silent this long is dead. */
const SILENCE_MS = 4000;
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 2000;
/** An unused socket stays this long, since a changed view is one that ends and one that starts. */
const LINGER_MS = 5000;

interface Watcher {
  /** The frame's values are the watcher's to keep. */
  onFrame(frame: Frame): void;
  /** Why there are no frames. They may still resume. */
  onTrouble(message: string): void;
}

/** Carries any number of views over one socket, and asks for them again whenever it has to reconnect. */
export class LiveClient {
  private readonly views = new Map<number, { request: LiveRequest; watcher: Watcher }>();
  private nextId = 1;
  private socket: WebSocket | null = null;
  private retryMs = FIRST_RETRY_MS;
  /** With a socket, the deadline for its next message; without one, the next try. */
  private timer: ReturnType<typeof setTimeout> | undefined;
  private linger: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly url: string) {}

  /** Gives the function that ends the view. */
  watch(rig: string, view: ViewRequest, watcher: Watcher): () => void {
    const id = this.nextId++;
    const request = { type: "watch", id, rig, view } as const;
    this.views.set(id, { request, watcher });
    clearTimeout(this.linger);
    if (this.timer === undefined) this.connect();
    this.send(request);
    return () => {
      this.views.delete(id);
      this.send({ type: "unwatch", id });
      if (this.views.size === 0) this.linger = setTimeout(() => this.disconnect(), LINGER_MS);
    };
  }

  private connect(): void {
    const socket = new WebSocket(this.url);
    this.socket = socket;
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      for (const { request } of this.views.values()) this.send(request);
    };
    socket.onmessage = ({ data }) => this.receive(data);
    socket.onclose = () => this.retry();
    this.expectMessage();
  }

  private receive(data: ArrayBuffer | string): void {
    this.retryMs = FIRST_RETRY_MS;
    this.expectMessage();
    if (typeof data === "string") {
      const notice: LiveNotice = JSON.parse(data);
      if (notice.type === "error") this.views.get(notice.id)?.watcher.onTrouble(notice.message);
    } else {
      const { id, frame } = decodeLiveFrame(data);
      this.views.get(id)?.watcher.onFrame(decodeFrame(frame));
    }
  }

  private expectMessage(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.retry(), SILENCE_MS);
  }

  private retry(): void {
    this.disconnect();
    if (this.views.size === 0) return;
    for (const { watcher } of this.views.values())
      watcher.onTrouble("The console does not answer. Trying again…");
    this.timer = setTimeout(() => this.connect(), this.retryMs);
    this.retryMs = Math.min(LAST_RETRY_MS, 2 * this.retryMs);
  }

  private disconnect(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.socket) return;
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.socket = null;
  }

  private send(request: LiveRequest): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(request));
  }
}
