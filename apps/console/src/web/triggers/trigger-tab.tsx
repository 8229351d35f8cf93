import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { trpc } from "../api/trpc.ts";
import { ChoiceSetting, NumberSetting, SwitchSetting, TTL_LINES, usePanelRig } from "../settings/fields.tsx";
import { Hint, Section } from "../settings/layout.tsx";

function Source() {
  const { settings, channels } = usePanelRig().detail;
  const { source, channel } = settings.trigger;
  const amplifiers = channels.filter(({ type }) => type === "amplifier").map(({ name }) => name);
  return (
    <Section title="Source">
      <ChoiceSetting
        label="Trigger on"
        path="trigger.source"
        values={["none", "digital", "analog", "spike-rate"]}
      />
      {source === "digital" && <ChoiceSetting label="Input" path="trigger.line" values={TTL_LINES} />}
      {source === "analog" && (
        <ChoiceSetting label="Input" path="trigger.input" values={TTL_LINES.slice(0, 8)} />
      )}
      {source === "spike-rate" && (
        <>
          <ChoiceSetting
            label="Channel"
            path="trigger.channel"
            values={[...new Set([...amplifiers, channel])]}
          />
          <NumberSetting path="trigger.spikesPerSecond" />
        </>
      )}
      {source !== "none" && (
        <>
          <ChoiceSetting label="When it is" path="trigger.polarity" values={["high", "low"]} segmented />
          <SwitchSetting path="trigger.saveSource" />
        </>
      )}
      <Hint>
        Press Arm to record only around triggers. In a plain recording, each trigger is an event at its
        sample.
      </Hint>
    </Section>
  );
}

function Routes() {
  const { name } = usePanelRig();
  const { data: routes = [] } = useQuery(trpc.triggers.routes.queryOptions());
  const heard = routes.filter(({ to }) => to === name).map(({ from }) => from);
  const told = routes.filter(({ from }) => from === name).map(({ to }) => to);
  const link = (
    <Link href="/triggers" className="link">
      Routes and log
    </Link>
  );
  return (
    <Section title="Other rigs" action={link}>
      <p className="text-muted">
        {heard.length > 0 ? `Takes triggers from ${heard.join(", ")}.` : "Takes triggers from no other rig."}
      </p>
      <p className="text-muted">
        {told.length > 0 ? `Passes its own to ${told.join(", ")}.` : "Passes its own to none."}
      </p>
    </Section>
  );
}

export function TriggerTab() {
  return (
    <>
      <Source />
      <Section title="Each recording">
        <NumberSetting path="trigger.leadInSeconds" />
        <NumberSetting path="trigger.afterSeconds" />
        <SwitchSetting path="trigger.rearm" />
      </Section>
      <Section title="Against chatter">
        <NumberSetting path="trigger.holdOffSeconds" />
        <NumberSetting path="trigger.maxPerHour" />
      </Section>
      <Routes />
    </>
  );
}
