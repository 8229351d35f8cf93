import { Zap } from "lucide-react";
import { Badge } from "../ui/badge.tsx";
import { ChoiceSetting, TTL_LINES, usePanelRig } from "./fields.tsx";
import { Hint, Section } from "./layout.tsx";
import { ttlOutputName } from "./words.ts";

const LINES = [null, ...TTL_LINES];

export function SyncSection() {
  const { syncLine } = usePanelRig().status.outputs;
  const state =
    syncLine === undefined ? undefined : syncLine === null ? (
      <Badge>Off for this session</Badge>
    ) : (
      <Badge tone="warning" icon={Zap}>
        Pulsing {ttlOutputName(syncLine)}
      </Badge>
    );
  return (
    <Section title="Sync pulses" action={state}>
      <ChoiceSetting path="sync.sendLine" label="Send on" values={LINES} className="w-32" />
      <ChoiceSetting path="sync.receiveLine" label="Receive on" values={LINES} className="w-32" />
      <Hint>
        Wire one rig's output to an input of each other rig, and their recordings align to the sample. The
        output pulses throughout every session of this rig, also after a fault: keep lasers and stimulators
        off it.
      </Hint>
    </Section>
  );
}
