import { formatCount, messageOf } from "@rigdeck/protocol";
import type { BoardChoice } from "@rigdeck/rig-agent";
import { Board, type Connector, type PortReport } from "@rigdeck/smartbox";
import { type Check, type Finding, failed, ok, skipped, warning } from "./check.ts";
import { checkContinuity } from "./continuity.ts";

/** The board's highest rate, which is the hardest on the link and on the headstages' cables. */
const TEST_RATE_HZ = 30_000;

/** Opens, scans and runs the board. The first failure ends the checks, as the finding of the step that met it. */
export async function* checkBoard(
  connector: Connector,
  choice: BoardChoice,
  bitFile: Uint8Array | undefined,
  signal: AbortSignal,
): AsyncGenerator<Check> {
  let name = "Board";
  let opened: { close(): Promise<unknown> } | undefined;
  try {
    const transport = await connector.open(choice.serial);
    opened = transport;
    const { firmware } = (await transport.describe?.()) ?? {};
    const link = [
      `${choice.emulator ? "emulated board " : ""}${transport.serial} by ${transport.kind}`,
      transport.highSpeed ? "high speed" : "USB 1.1",
      ...(firmware ? [`USB firmware ${firmware}`] : []),
    ].join(", ");
    if (!bitFile) {
      yield { name, ...skipped(`Found ${link}, but it cannot start without the bit file.`) };
      return;
    }

    opened = undefined;
    const board = await Board.open(transport, { bitFile, allowBoardId: choice.boardId, lamps: choice.lamps });
    opened = board;
    await board.configure({ sampleRateHz: TEST_RATE_HZ });
    const { id, version, mode } = board.info;
    yield { name, ...ok(`${link}; id ${id}, version ${version}, mode ${mode}`) };
    for (const port of board.headstages.ports) yield { name: `Port ${port.port}`, ...judgePort(port) };

    name = "Continuity";
    yield { name, ...(await checkContinuity(board, signal)) };
  } catch (error) {
    yield { name, ...failed(messageOf(error)) };
  } finally {
    await opened?.close();
  }
}

function judgePort({ chips, amplifierChannels, delay, warnings }: PortReport): Finding {
  const advice = warnings.map(({ message }) => message).join(" ");
  if (chips.length === 0) return advice ? warning(advice) : ok("no headstage");
  const supplies = chips.map(({ model, supplyVolts }) =>
    supplyVolts === null ? model : `${model} at ${supplyVolts.toFixed(2)} V`,
  );
  const found = `${formatCount(amplifierChannels, "channel")}, ${supplies.join(" and ")}, cable delay ${delay}`;
  return advice ? warning(`${found}. ${advice}`) : ok(found);
}
