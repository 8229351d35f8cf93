import { formatCount, PORTS, type Port } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { RefreshCw } from "lucide-react";
import { toast } from "sonner";
import { trpc } from "../api/trpc.ts";
import { whyBoardIsBusy } from "../rig/reasons.ts";
import { Button } from "../ui/button.tsx";
import { ChoiceField, ChoiceSetting, TTL_LINES, usePanelRig } from "./fields.tsx";
import { Hint, Row, Section } from "./layout.tsx";

const CABLE_DELAYS = Array.from({ length: 16 }, (_, delay) => delay);
const TRANSPORTS = { usb: "Direct USB", library: "FrontPanel library", emulator: "Emulator" };

export function PortsTab() {
  const { name, status, detail, controlReason } = usePanelRig();
  const rescan = useMutation(
    trpc.rig.rescan.mutationOptions({
      onSuccess: ({ ports }) => {
        const found = ports.reduce((sum, port) => sum + port.amplifierChannels, 0);
        toast(`The scan found ${formatCount(found, "channel")}`);
      },
    }),
  );
  return (
    <>
      <Section
        title="Board"
        action={
          <Button
            icon={RefreshCw}
            busy={rescan.isPending}
            disabledReason={controlReason ?? whyBoardIsBusy(status.state)}
            onClick={() => rescan.mutate({ rig: name })}
          >
            Rescan ports
          </Button>
        }
      >
        {detail.board ? (
          <>
            <Row label="Connection">{TRANSPORTS[detail.board.transport]}</Row>
            <Row label="Serial number">{detail.board.serial}</Row>
          </>
        ) : (
          <Hint>No board is connected.</Hint>
        )}
        <Row label="Agent">{status.agentVersion}</Row>
      </Section>
      {PORTS.map((port) => (
        <PortSection key={port} port={port} />
      ))}
    </>
  );
}

function PortSection({ port }: { port: Port }) {
  const { detail, health } = usePanelRig();
  const report = detail.ports.find((found) => found.port === port && found.chips.length > 0);
  const chips = health?.chips.filter((chip) => chip.supply.startsWith(port)) ?? [];
  const found = report
    ? `${report.chips.join(" + ")} · ${report.amplifierChannels} channels`
    : "No headstage";
  return (
    <Section title={`Port ${port}`} action={<span className="text-muted text-xs">{found}</span>}>
      <Row
        label="Cable delay"
        aside={report && `actual ${report.cableDelay} (${report.cableLengthMetres.toFixed(1)} m)`}
      >
        <ChoiceField path={`ports.${port}.cableDelay`} values={[null, ...CABLE_DELAYS]} className="w-28" />
      </Row>
      <ChoiceSetting
        label="Headstage output follows"
        path={`ports.${port}.outputFollowsLine`}
        values={[null, ...TTL_LINES]}
        className="w-28"
      />
      {chips.map(({ supply, volts, celsius }) => (
        <Row key={supply} label={`Supply and temperature, ${supply}`}>
          <span className="whitespace-nowrap tabular-nums">
            {volts.toFixed(2)} V · {celsius.toFixed(1)} °C
          </span>
        </Row>
      ))}
    </Section>
  );
}
