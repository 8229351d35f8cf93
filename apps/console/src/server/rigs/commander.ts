import type { NatsConnection } from "@nats-io/transport-node";
import {
  type CommandMessage,
  type CommandName,
  type CommandOutput,
  CommandReply,
  type CommandRequest,
  commands,
  newId,
  RigdeckError,
  subjects,
} from "@rigdeck/protocol";
import { parseMessage } from "../parse-message.ts";
import { waitFor } from "../wait-for.ts";
import type { Fleet, Presence } from "./fleet.ts";

/** How long a command may take to reach its rig, and how long the rig may then work on it. */
export interface Patience {
  arriveWithinMs: number;
  answerWithinMs: number;
}

/** A `stop` answers only when the writer's backlog is on disk. */
const PATIENT: Patience = { arriveWithinMs: 8000, answerWithinMs: 60_000 };
const RESEND_MS = 2000;
/** Rides out a restart of the broker or a late status. */
const OFFLINE_GRACE_MS = 2000;

export function offlineError({ name, lastSeenUtcMs }: Readonly<Presence>): RigdeckError {
  const message =
    lastSeenUtcMs === null
      ? `${name} has never been online: start "rigdeck agent" with its join token on its computer.`
      : `${name} is offline: check its computer, its network and that its agent runs.`;
  return new RigdeckError("rig-offline", message);
}

/** Sends commands to rigs, so that each acts once or not at all. */
export class Commander {
  constructor(
    private readonly nats: Pick<NatsConnection, "request">,
    private readonly fleet: Fleet,
  ) {}

  /** Fails with the rig's own code, or with `unknown-rig`, `rig-offline`, `no-answer` or `bad-reply`. */
  async send<Name extends CommandName>(
    rigName: string,
    command: { name: Name; input: CommandRequest<Name>; by: string },
    patience = PATIENT,
  ): Promise<CommandOutput<Name>> {
    const rig = this.fleet.get(rigName);
    if (!rig.online) await waitFor(this.fleet, () => rig.online, OFFLINE_GRACE_MS);
    if (!rig.online || !rig.status) throw offlineError(rig);

    const uptimeNowMs = rig.status.uptimeMs + performance.now() - rig.heardAtMs;
    const deadline = { bootId: rig.status.bootId, uptimeMs: uptimeNowMs + patience.arriveWithinMs };
    const text = await this.deliver(rig, { v: 1, id: newId(), deadline, ...command }, patience);

    const reply = parseMessage(CommandReply, text);
    if (reply && !reply.ok) throw new RigdeckError(reply.code, reply.message);
    const output = commands[command.name].output.safeParse(reply?.output);
    if (output.success) return output.data as CommandOutput<Name>;
    this.fleet.countDropped(rigName, "reply");
    const message = `The answer of ${rigName} cannot be read: give its agent and the console the same version.`;
    throw new RigdeckError("bad-reply", message, { cause: output.error });
  }

  /** Repeats the same message until its deadline, and takes the first answer to any of the copies. */
  private deliver(rig: Readonly<Presence>, message: CommandMessage, patience: Patience): Promise<string> {
    const { arriveWithinMs, answerWithinMs } = patience;
    const payload = JSON.stringify(message);
    return new Promise((resolve, reject) => {
      let waitedMs = 0;
      const attempt = async () => {
        const timeout = answerWithinMs - waitedMs;
        const reply = await this.nats.request(subjects.commands(rig.name), payload, { timeout });
        clearInterval(timer);
        resolve(reply.string());
      };
      const tick = () => {
        const late = waitedMs >= arriveWithinMs;
        const restarted = rig.status?.bootId !== message.deadline.bootId;
        if (restarted || waitedMs >= answerWithinMs || (late && !rig.online)) {
          clearInterval(timer);
          const text = `${rig.name} did not answer, so it may or may not have acted: check its state before trying again.`;
          reject(new RigdeckError("no-answer", text));
        } else if (!late) {
          // A copy that is lost or finds nobody listening is made up for by the next.
          attempt().catch(() => {});
        }
        waitedMs += RESEND_MS;
      };
      const timer = setInterval(tick, RESEND_MS).unref();
      tick();
    });
  }
}
