import type { Msg } from "@nats-io/transport-node";
import { rigOfSubject, subjects } from "@rigdeck/protocol";

/** Answers a rig in its own inbox only. The rig chooses the reply's subject, and the console may publish on any. */
export function replyToRig(request: Msg, answer: unknown): void {
  const inbox = `${subjects.inboxPrefix(rigOfSubject(request.subject))}.`;
  if (request.reply?.startsWith(inbox)) request.respond(JSON.stringify(answer));
}
