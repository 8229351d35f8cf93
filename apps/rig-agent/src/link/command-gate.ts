import { CommandMessage, type CommandReply, check, codeOf, messageOf, RigdeckError } from "@rigdeck/protocol";

/** Answers are kept until their command's deadline, after which a repeat is refused as late anyway. */
const MAX_DEADLINE_MS = 120_000;
/** Far above any real use; past it, commands are refused until older ones have expired. */
const MAX_REMEMBERED = 10_000;

export type Execute = (name: string, input: unknown, by: string) => Promise<unknown>;

/** What a command came to, as it goes on the wire. */
export async function replyTo(work: () => Promise<unknown>): Promise<CommandReply> {
  try {
    return { ok: true, output: await work() };
  } catch (error) {
    return { ok: false, code: codeOf(error), message: messageOf(error) };
  }
}

/** Lets each command act once, and only in time. */
export class CommandGate {
  private readonly answers = new Map<string, { deadlineMs: number; output: Promise<unknown> }>();

  constructor(
    private readonly bootId: string,
    private readonly uptimeMs: () => number,
    private readonly execute: Execute,
  ) {}

  answer(text: string): Promise<CommandReply> {
    return replyTo(() => this.admit(check(CommandMessage, JSON.parse(text), "Not a command")));
  }

  private admit({ id, deadline, name, input, by }: CommandMessage): Promise<unknown> {
    const known = this.answers.get(id);
    if (known) return known.output;

    const now = this.uptimeMs();
    if (deadline.bootId !== this.bootId) {
      throw new RigdeckError(
        "late",
        "The rig has restarted since this command was sent, so it was not carried out.",
      );
    }
    if (now > deadline.uptimeMs) {
      throw new RigdeckError(
        "late",
        "The command reached the rig too late and was not carried out: try again.",
      );
    }
    if (deadline.uptimeMs > now + MAX_DEADLINE_MS) {
      throw new RigdeckError(
        "bad-value",
        `A command's deadline may be at most ${MAX_DEADLINE_MS / 1000} s away.`,
      );
    }
    for (const [oldId, { deadlineMs }] of this.answers) {
      if (deadlineMs >= now) break;
      this.answers.delete(oldId);
    }
    if (this.answers.size >= MAX_REMEMBERED) {
      throw new RigdeckError("too-many", "The rig is getting too many commands: try again in a minute.");
    }
    const output = this.execute(name, input, by);
    this.answers.set(id, { deadlineMs: deadline.uptimeMs, output });
    return output;
  }
}
