import {
  type CommandInput,
  type CommandName,
  type CommandOutput,
  check,
  commands,
  formatDuration,
  type Outputs,
  RigdeckError,
} from "@rigdeck/protocol";
import type { Analysis } from "../analysis/analysis.ts";
import type { FileCommands } from "../library/file-commands.ts";
import type { FolderScans } from "../library/folder-scans.ts";
import type { SignalHandlers } from "../library/recorded-signals.ts";
import type { Execute } from "../link/command-gate.ts";
import { triggerTaker } from "../triggers/trigger-command.ts";
import { changeSettings } from "./change-settings.ts";
import { startImpedanceTest } from "./impedance.ts";
import type { Overview } from "./overview.ts";
import { needRest, sessionIn } from "./phase.ts";
import type { Rig } from "./rig.ts";

/** A command with nothing to say may simply return. */
type Answer<Output> = Record<string, never> extends Output ? unknown : Output;

type Handlers = {
  [Name in CommandName]: (input: CommandInput<Name>, by: string) => Promise<Answer<CommandOutput<Name>>>;
};

function handlersOf(
  rig: Rig,
  overview: Overview,
  analysis: Analysis,
  scans: FolderScans,
  files: FileCommands & SignalHandlers,
): Handlers {
  /** Whatever may switch a laser or a stimulator is on record, with who did it. */
  const onRecord = async (change: Promise<Outputs>, message: string) => {
    const outputs = await change;
    rig.note({ level: "info", message, body: { kind: "outputs-changed", outputs: rig.panel.steadyOutputs } });
    return outputs;
  };

  return {
    describe: async () => overview.detail(),
    preview: ({ on }) => rig.preview(on),
    async rescan() {
      await rig.act(async () => {
        needRest(rig.phase, "rescan the ports");
        await rig.whileStopped(async () => {
          await rig.board.rescan();
          await rig.panel.useSettings(rig.settings);
        });
      });
      return overview.detail();
    },

    async start(input, by) {
      const session = await rig.recorder.start({ ...input, by });
      return { sessionId: session.facts.id, path: session.folder };
    },
    async stop({ sessionId }, by) {
      const session = await rig.recorder.stop({ reason: `Stopped by ${by}.`, asPlanned: true }, sessionId);
      const { id, status, samples } = await session.ended;
      return { sessionId: id, status, samples, path: session.folder };
    },
    async mark({ text }, by) {
      const session = sessionIn(rig.phase);
      if (!session)
        throw new RigdeckError(
          "not-recording",
          "The rig is not recording, so a marker has no place: start a session first.",
        );
      const position = session.open?.newest ?? null;
      void session.note({ level: "info", message: text, position, body: { kind: "marker", by } });
      return { sessionId: session.facts.id, position };
    },

    trigger: triggerTaker(rig),

    async changeSettings(change, by) {
      await changeSettings(rig, change, by);
      return overview.detail();
    },
    selectChannel: ({ channel }) => rig.panel.select(channel),

    setTtl: ({ line, high }, by) =>
      onRecord(rig.panel.setLine(line, high), `${by} set TTL output ${line} ${high ? "high" : "low"}.`),
    pulseTtl: ({ line, milliseconds }, by) =>
      onRecord(
        rig.panel.pulse(line, milliseconds),
        `${by} pulsed TTL output ${line} for ${formatDuration(milliseconds / 1000)}.`,
      ),
    setComparator: ({ dac, on }, by) =>
      onRecord(rig.panel.setComparator(dac, on), `${by} turned comparator ${dac} ${on ? "on" : "off"}.`),
    outputsOff: (_, by) => onRecord(rig.panel.allOff(), `${by} turned all TTL outputs and comparators off.`),

    measureImpedance: (order) => startImpedanceTest(rig, order),
    async cancelImpedance() {
      if (rig.phase.kind === "measuring-impedance") await rig.board.cancelImpedance();
    },

    startScan: (request) => scans.start(request),
    continueScan: ({ scanId }) => scans.nextPage(scanId),
    ...files,

    watch: ({ viewId, view }) => analysis.watch(viewId, view),
    unwatch: ({ viewId }) => analysis.unwatch(viewId),
  };
}

/** Checks a command from the broker or the local socket against its schema, and carries it out. */
export function commandRunner(
  rig: Rig,
  overview: Overview,
  analysis: Analysis,
  scans: FolderScans,
  files: FileCommands & SignalHandlers,
): Execute {
  const handlers = handlersOf(rig, overview, analysis, scans, files);
  const run = <Name extends CommandName>(name: Name, input: unknown, by: string) =>
    handlers[name](check(commands[name].input, input ?? {}) as CommandInput<Name>, by);
  return async (name, input, by) => {
    if (!Object.hasOwn(commands, name)) {
      throw new RigdeckError(
        "unknown-command",
        `This rig's agent does not know the command "${name}": upgrade it.`,
      );
    }
    const known = name as CommandName;
    return commands[known].output.parse((await run(known, input, by)) ?? {});
  };
}
