import type { Msg, NatsConnection, Subscription } from "@nats-io/transport-node";
import {
  checkVersions,
  codeOf,
  Hello,
  messageOf,
  RigdeckError,
  rigOfSubject,
  subjects,
  type Welcome,
} from "@rigdeck/protocol";
import type { Alerts } from "../alerts/alerts.ts";
import type { Log } from "../log.ts";
import { parseMessage } from "../parse-message.ts";
import { CONSOLE_VERSION } from "../version.ts";
import type { Fleet } from "./fleet.ts";
import { replyToRig } from "./reply.ts";

const CAUSE = "rig-refused";
const ROLL_CALL_MS = 3000;
/** An agent that is refused asks again within seconds, so one that has not for this long is gone or let in. */
const GIVEN_UP_MS = 30_000;

interface Parts {
  nats: NatsConnection;
  fleet: Fleet;
  alerts: Alerts;
  log: Log;
}

/** Welcomes one agent for each rig, of a version that the console can work with, and tells people of the others. */
export class Doorkeeper {
  private readonly holders = new Map<string, Hello>();
  /** Rigs with a roll call under way. Their further hellos go unanswered, and come again. */
  private readonly deciding = new Set<string>();
  private readonly refusals = new Map<string, NodeJS.Timeout>();
  private readonly hellos: Subscription;

  constructor(private readonly parts: Parts) {
    for (const { cause, rig } of parts.alerts.open()) if (cause === CAUSE && rig) this.clearLater(rig);
    this.hellos = parts.nats.subscribe(subjects.hello("*"), {
      callback: (error, message) => {
        if (!error) this.answer(message).catch((cause) => parts.log(`A hello failed: ${messageOf(cause)}`));
      },
    });
  }

  close(): void {
    this.hellos.unsubscribe();
    for (const timer of this.refusals.values()) clearTimeout(timer);
  }

  private async answer(message: Msg): Promise<void> {
    const { fleet } = this.parts;
    const rig = rigOfSubject(message.subject);
    const hello = parseMessage(Hello, message.string());
    if (!hello) return fleet.countDropped(rig, "hello");
    if (!fleet.find(rig)) return;
    if (this.holders.get(rig)?.bootId === hello.bootId) return replyToRig(message, { ok: true });
    if (this.deciding.has(rig)) return;

    this.deciding.add(rig);
    const welcome = await this.admit(rig, hello).then(
      (): Welcome => ({ ok: true }),
      (error): Welcome => ({ ok: false, code: codeOf(error), message: messageOf(error) }),
    );
    this.deciding.delete(rig);
    if (this.hellos.isClosed()) return;
    replyToRig(message, welcome);
    if (!welcome.ok) this.tellOf(rig, welcome.message);
  }

  private async admit(rig: string, hello: Hello): Promise<void> {
    const { fleet, log } = this.parts;
    checkVersions(hello, CONSOLE_VERSION);
    const holder = this.holders.get(rig);
    // A broker that someone else runs keeps its rigs through a restart of the console.
    const bootId = holder?.bootId ?? fleet.get(rig).status?.bootId;
    if (bootId && bootId !== hello.bootId && (await this.isPresent(rig, bootId))) {
      const message = `The agent on ${hello.computer} has the identity of ${rig}, which is in use on ${holder?.computer ?? "another computer"}. Its data folder is a copy: stop it, or join it as a rig of its own with "rigdeck rigs add NAME".`;
      throw new RigdeckError("identity-in-use", message);
    }
    this.holders.set(rig, hello);
    log(`${rig} is connected from ${hello.computer}, with Rigdeck ${hello.agentVersion}.`, {
      level: "info",
      rig,
    });
  }

  /** The broker says at once that nobody listens, so an agent that is restarted does not wait for its old self. */
  private isPresent(rig: string, bootId: string): Promise<boolean> {
    const asked = this.parts.nats.request(subjects.rollCall(rig, bootId), "", { timeout: ROLL_CALL_MS });
    return asked.then(Boolean, () => false);
  }

  private tellOf(rig: string, message: string): void {
    if (!this.refusals.has(rig)) this.parts.log(message, { rig });
    this.clearLater(rig);
    const title = `An agent of ${rig} is kept out`;
    this.parts.alerts.raise({ cause: CAUSE, rig, kind: "condition", level: "warning", title, message });
  }

  private clearLater(rig: string): void {
    const clear = () => {
      this.refusals.delete(rig);
      try {
        this.parts.alerts.clear({ cause: CAUSE, rig }, "No agent is being refused any more.");
      } catch {
        this.clearLater(rig); // The catalog's disk is full, for now.
      }
    };
    clearTimeout(this.refusals.get(rig));
    this.refusals.set(rig, setTimeout(clear, GIVEN_UP_MS).unref());
  }
}
