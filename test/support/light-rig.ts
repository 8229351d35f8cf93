import { setTimeout as sleep } from "node:timers/promises";
import { jetstream } from "@nats-io/jetstream";
import { connect, type Msg } from "@nats-io/transport-node";
import {
  CommandMessage,
  type CommandReply,
  codeOf,
  decodeJoinToken,
  JOIN_PATH,
  messageOf,
  RigCredential,
  RigdeckError,
  subjects,
} from "@rigdeck/protocol";
import { LightRigModel } from "./light-rig-model.ts";
import { LightViews } from "./light-views.ts";

export interface LightRigOptions {
  /** Default 32. */
  channels?: number;
}

export type LightRig = Awaited<ReturnType<typeof startLightRig>>;

/** Trades a join token for a credential, as an agent does. */
export async function joinLab(joinToken: string) {
  const { consoleUrl, code } = decodeJoinToken(joinToken);
  const body = JSON.stringify({ code, agentVersion: "light" });
  const response = await fetch(consoleUrl + JOIN_PATH, { method: "POST", body });
  const answer = await response.json();
  if (!response.ok) throw new RigdeckError(answer.code, answer.message);
  return RigCredential.parse(answer);
}

export function connectAsRig({ rig, secret, brokerUrls }: RigCredential) {
  const persistence = { maxReconnectAttempts: -1, reconnectTimeWait: 200, ignoreAuthErrorAbort: true };
  const identity = { user: rig, pass: secret, inboxPrefix: subjects.inboxPrefix(rig) };
  return connect({ servers: brokerUrls, ...identity, ...persistence });
}

/** A rig that speaks the real protocol through the real broker, with no board and no files behind it. */
export async function startLightRig(joinToken: string, { channels = 32 }: LightRigOptions = {}) {
  const credential = await joinLab(joinToken);
  const name = credential.rig;
  const nats = await connectAsRig(credential);
  const publish = (subject: string, value: unknown) => nats.publish(subject, JSON.stringify(value));
  const views = new LightViews((viewId, frame) => nats.publish(subjects.frames(name, viewId), frame));
  const model = new LightRigModel(name, channels, views);
  /** What a test can make go wrong. */
  const faults = { silent: false, repliesToLose: 0 };
  const received: CommandMessage[] = [];
  const answers = new Map<string, CommandReply>();

  function report() {
    if (faults.silent) return;
    publish(subjects.status(name), model.status());
    publish(subjects.health(name), model.health());
  }

  function act({ name: command, input, by, deadline }: CommandMessage): CommandReply {
    try {
      const { bootId, uptimeMs } = model.status();
      if (deadline.bootId !== bootId || deadline.uptimeMs < uptimeMs)
        throw new RigdeckError("late", "Too late.");
      return { ok: true, output: model.run(command, input, by) };
    } catch (error) {
      return { ok: false, code: codeOf(error), message: messageOf(error) };
    }
  }

  function answer(request: Msg) {
    if (faults.silent) return;
    const command = CommandMessage.parse(request.json());
    received.push(command);
    const reply = answers.get(command.id) ?? act(command);
    answers.set(command.id, reply);
    if (!/watch|describe/.test(command.name)) report();
    if (faults.repliesToLose > 0) faults.repliesToLose -= 1;
    else request.respond(JSON.stringify(reply));
    void deliverEvents();
  }

  let delivering = false;
  async function deliverEvents() {
    if (delivering) return;
    delivering = true;
    while (model.outbox[0] && !nats.isClosed()) {
      const event = model.outbox[0];
      await jetstream(nats)
        .publish(subjects.events(name), JSON.stringify(event), {
          msgID: `${name}.${event.id}`,
          timeout: 1000,
        })
        .then(
          () => model.outbox.shift(),
          () => sleep(100),
        );
    }
    delivering = false;
  }

  nats.subscribe(subjects.commands(name), { callback: (error, request) => void (error ?? answer(request)) });
  const ticker = setInterval(() => {
    report();
    void deliverEvents();
  }, 1000);
  report();

  function close() {
    clearInterval(ticker);
    views.clear();
    return nats.close();
  }

  return { name, credential, nats, model, views, faults, received, close };
}
