import { once } from "node:events";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";

export const cookieIn = (response: Response) => response.headers.get("set-cookie")!.split(";")[0]!;
export const bearer = (token: string) => ({ authorization: `Bearer ${token}` });
export const asRig = ({ rig, secret }) => ({ authorization: `Basic ${btoa(`${rig}:${secret}`)}` });

/** Plain requests to a lab, as a browser or `curl` sends them. */
export function requestsTo(labOf: () => { url: string }) {
  const call = (path: string, init: RequestInit = {}) =>
    fetch(labOf().url + path, { redirect: "manual", ...init });

  const post = (path: string, body: string | object, headers = {}, method = "POST") =>
    call(path, {
      method,
      body: typeof body === "string" ? body : JSON.stringify(body),
      headers: { "content-type": "application/json", ...headers },
    });

  /** The open socket, which closes with the test, or the status that refused it. */
  function openSocket(path: string, headers: Record<string, string>) {
    const socket = new WebSocket(labOf().url.replace("http", "ws") + path, { headers });
    onTestFinished(() => socket.terminate());
    return once(socket, "open").then(
      () => socket,
      (error) => Number(error.message.slice(-3)),
    );
  }

  const signIn = async (fields: object) => cookieIn(await post("/api/sign-in", fields));

  return { call, post, openSocket, signIn };
}
