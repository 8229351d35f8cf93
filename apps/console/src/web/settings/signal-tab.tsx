import { formatHertz, SAMPLE_RATES_HZ } from "@rigdeck/protocol";
import { ChoiceSetting, NumberSetting, SwitchSetting, TTL_LINES, usePanelRig } from "./fields.tsx";
import { Hint, Section } from "./layout.tsx";

export function SignalTab() {
  const { settings, actual } = usePanelRig().detail;
  return (
    <>
      <Section title="Sampling">
        <ChoiceSetting path="sampling.rateHz" values={SAMPLE_RATES_HZ} className="w-28" />
        <NumberSetting path="sampling.lowerHz" actual={formatHertz(actual.lowerHz)} />
        <NumberSetting path="sampling.upperHz" actual={formatHertz(actual.upperHz)} />
        <SwitchSetting path="sampling.dspEnabled" />
        <NumberSetting
          path="sampling.dspCutoffHz"
          actual={settings.sampling.dspEnabled && formatHertz(actual.dspCutoffHz)}
        />
      </Section>
      <Section title="Fast settle">
        <ChoiceSetting label="Mode" path="fastSettle.mode" values={["off", "on", "follow"]} segmented />
        <ChoiceSetting label="Input to follow" path="fastSettle.line" values={TTL_LINES} className="w-28" />
        <Hint>Holds all amplifiers at baseline, as during a stimulus.</Hint>
      </Section>
      <Section title="Display filters">
        <ChoiceSetting path="display.notchHz" values={[0, 50, 60]} segmented />
        <NumberSetting path="display.highPassHz" />
        <Hint>What every view starts with. Files are never filtered; their header only notes the notch.</Hint>
      </Section>
    </>
  );
}
