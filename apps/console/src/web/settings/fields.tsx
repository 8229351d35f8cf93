import { lockedDuringSession, messageOf, patchAt, sessionOf } from "@rigdeck/protocol";
import { createContext, use, useState } from "react";
import { useChangeSettings } from "../rig/use-change-settings.ts";
import type { DescribedRig } from "../rig/use-rig.ts";
import { DraftField } from "../ui/draft-field.tsx";
import { QuantityField } from "../ui/quantity-field.tsx";
import { Segmented } from "../ui/segmented.tsx";
import { Select } from "../ui/select.tsx";
import { Slider } from "../ui/slider.tsx";
import { Switch } from "../ui/switch.tsx";
import { Row } from "./layout.tsx";
import { rangeAt, type SettingPath, settingAt } from "./paths.ts";
import { settingName, settingText } from "./words.ts";

export const PanelRig = createContext<DescribedRig | null>(null);

/** The rig whose settings panel this is. */
export const usePanelRig = () => use(PanelRig)!;

export const TTL_LINES = Array.from({ length: 16 }, (_, line) => line);

/** Ties a control to one setting: its name, lock and value, which is the one sent until the rig has answered. */
function useSetting<Value>(path: string) {
  const { name, status, detail, controlReason } = usePanelRig();
  const { change, beginEdit } = useChangeSettings(name);
  const [sent, setSent] = useState<{ value: Value }>();
  const lock = sessionOf(status.state) && lockedDuringSession(path);
  return {
    label: settingName(path),
    value: sent ? sent.value : (settingAt(detail.settings, path) as Value),
    disabledReason: controlReason ?? (lock ? `Locked while recording: ${lock}.` : undefined),
    onEditStart: beginEdit,
    async onChange(value: Value) {
      const sending = { value };
      setSent(sending);
      await change(patchAt(path, value));
      setSent((newest) => (newest === sending ? undefined : newest));
    },
  };
}

interface FieldProps<Value> {
  path: SettingPath<Value>;
  className?: string;
}

export function SwitchSetting({ path }: FieldProps<boolean>) {
  const setting = useSetting<boolean>(path);
  return (
    <Row label={setting.label}>
      <Switch {...setting} checked={setting.value} />
    </Row>
  );
}

type Choice = string | number | null;

/** The bare list, for tables. */
export function ChoiceField(props: FieldProps<Choice> & { values: readonly Choice[]; segmented?: boolean }) {
  const { path, values, segmented, className } = props;
  const setting = useSetting<Choice>(path);
  const options = values.map((value) => ({ value, label: settingText(path, value) }));
  const Control = segmented ? Segmented : Select;
  return <Control {...setting} options={options} className={className} />;
}

export function ChoiceSetting({ label, ...field }: Parameters<typeof ChoiceField>[0] & { label?: string }) {
  return (
    <Row label={label ?? settingName(field.path)}>
      <ChoiceField className="w-44" {...field} />
    </Row>
  );
}

const UNITS = [
  ["Hz", "Hz"],
  ["Microvolts", "µV"],
  ["Minutes", "min"],
  ["Seconds", "s"],
] as const;

/** The bare field, for tables. Where the setting can be off, an empty field turns it off. */
export function NumberField({ path, className }: FieldProps<number | null>) {
  const { onChange, ...setting } = useSetting<number | null>(path);
  const { nullable, ...range } = rangeAt(path);
  return (
    <QuantityField
      {...setting}
      {...range}
      unit={UNITS.find(([ending]) => path.endsWith(ending))?.[1]}
      placeholder={nullable ? "Off" : undefined}
      onCommit={onChange}
      onClear={nullable ? () => onChange(null) : undefined}
      className={className}
    />
  );
}

/** `actual` is what the hardware really took. */
export function NumberSetting({ path, actual }: FieldProps<number | null> & { actual?: string | false }) {
  return (
    <Row label={settingName(path)} aside={actual && <output>actual {actual}</output>}>
      <NumberField path={path} className="w-24 shrink-0" />
    </Row>
  );
}

export function SliderSetting({ path }: FieldProps<number>) {
  const { value, onChange, onEditStart, label, disabledReason } = useSetting<number>(path);
  const [dragged, setDragged] = useState<number>();
  const { min, max } = rangeAt(path);
  return (
    <Row label={label} aside={settingText(path, dragged ?? value)}>
      <Slider
        {...{ label, min, max, disabledReason }}
        className="w-32"
        value={dragged ?? value}
        onChange={(next) => {
          if (dragged === undefined) onEditStart();
          setDragged(next);
        }}
        onCommit={(next) => onChange(next).finally(() => setDragged(undefined))}
      />
    </Row>
  );
}

/** With `emptyMeans`, an empty field stands for null. */
export function TextSetting(props: FieldProps<string | null> & { emptyMeans?: string }) {
  const { path, emptyMeans, className = "w-44" } = props;
  const { value, onChange, ...setting } = useSetting<string | null>(path);
  const parse = (text: string) => {
    const next = emptyMeans && text.trim() === "" ? null : text;
    try {
      patchAt(path, next);
    } catch (cause) {
      throw new Error(messageOf(cause).replace(`${path}:`, setting.label), { cause });
    }
    return next;
  };
  return (
    <Row label={setting.label}>
      <DraftField
        {...setting}
        text={value ?? ""}
        parse={parse}
        placeholder={emptyMeans}
        onCommit={onChange}
        className={className}
      />
    </Row>
  );
}
