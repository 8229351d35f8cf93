import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useId } from "react";
import { WEEKDAYS } from "../../server/schedules/times.ts";
import { trpc } from "../api/trpc.ts";
import { useFleet } from "../rig/fleet.ts";
import { Checkbox } from "../ui/checkbox.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { Segmented } from "../ui/segmented.tsx";
import { Select } from "../ui/select.tsx";
import type { Form } from "./form.ts";

interface FieldsProps {
  form: Form;
  set(change: Partial<Form>): void;
}

type KeysOf<Value> = { [Key in keyof Form]: Form[Key] extends Value ? Key : never }[keyof Form];

const textOf = ({ form, set }: FieldsProps, key: KeysOf<string>) => ({
  value: form[key],
  onChange: ({ target }: { target: HTMLInputElement }) => set({ [key]: target.value }),
});

function Field({ label, children }: { label: string; children: ReactNode }) {
  return (
    <div className="min-w-0 space-y-1 [&_select]:h-8">
      <span className="block font-medium text-xs">{label}</span>
      {children}
    </div>
  );
}

function Chips<Value>(props: {
  label: string;
  options: [Value, string][];
  chosen: Value[];
  onChange(chosen: Value[]): void;
}) {
  const { label, options, chosen, onChange } = props;
  return (
    <fieldset className="min-w-0 space-y-1">
      <legend className="font-medium text-xs">{label}</legend>
      <div className="flex flex-wrap gap-1">
        {options.map(([value, text]) => (
          <button
            key={text}
            type="button"
            aria-pressed={chosen.includes(value)}
            onClick={() =>
              onChange(chosen.includes(value) ? chosen.filter((each) => each !== value) : [...chosen, value])
            }
            className="h-7 rounded-md border border-line-strong px-2 font-medium text-muted text-xs hover:bg-raised aria-pressed:border-accent aria-pressed:bg-accent aria-pressed:text-page"
          >
            {text}
          </button>
        ))}
      </div>
    </fieldset>
  );
}

const REPEATS = [
  { value: "once", label: "Once" },
  { value: "daily", label: "Daily" },
  { value: "interval", label: "At an interval" },
] as const;

const ENDINGS = [
  { value: "after", label: "After a duration" },
  { value: "at", label: "At a time of day" },
] as const;

export function TimingFields(props: FieldsProps) {
  const { form, set } = props;
  const rigs = useFleet((fleet) => fleet.rigs) ?? [];
  const interval = form.repeat === "interval";
  return (
    <>
      <Chips
        label="Rigs"
        options={rigs.map(({ name }) => [name, name])}
        chosen={form.rigs}
        onChange={(rigs) => set({ rigs })}
      />
      <Segmented
        label="Repeat"
        value={form.repeat}
        options={REPEATS}
        onChange={(repeat) => set({ repeat })}
        className="flex! w-full"
      />
      <div className="grid grid-cols-2 gap-3">
        <LabelledInput
          label={form.repeat === "once" ? "Date" : "First date"}
          type="date"
          {...textOf(props, "date")}
        />
        <LabelledInput label="Start time" placeholder="22:00" {...textOf(props, "time")} />
        {interval ? (
          <LabelledInput label="Every" placeholder="1 h" {...textOf(props, "every")} />
        ) : (
          <Field label="Ends">
            <Select
              label="Ends"
              value={form.ends}
              options={ENDINGS}
              onChange={(ends) => set({ ends })}
              className="flex!"
            />
          </Field>
        )}
        {form.ends === "at" && !interval ? (
          <LabelledInput label="End time" placeholder="06:00" {...textOf(props, "endTime")} />
        ) : (
          <LabelledInput label="Duration" placeholder="8 h" {...textOf(props, "duration")} />
        )}
      </div>
      {form.repeat !== "once" && (
        <div className="grid gap-3 sm:grid-cols-[auto_1fr]">
          <Chips
            label="Days"
            options={WEEKDAYS.map((day, index) => [index + 1, day])}
            chosen={form.weekdays}
            onChange={(weekdays) => set({ weekdays })}
          />
          <LabelledInput
            label="Last date, if any"
            type={form.until.length > 10 ? "text" : "date"}
            {...textOf(props, "until")}
          />
        </div>
      )}
    </>
  );
}

const SWITCHES: [KeysOf<boolean>, string][] = [
  ["armed", "Wait armed for triggers, instead of recording throughout"],
  ["impedanceBefore", "Test impedances before each run"],
  ["impedanceAfter", "Test impedances after each run"],
  ["resumeOutputs", "Turn outputs on again after a fault"],
];

const IF_BUSY = [
  { value: "wait", label: "Wait for them" },
  { value: "take-over", label: "Stop their session" },
] as const;

export function OrderFields(props: FieldsProps) {
  const { form, set } = props;
  const id = useId();
  const presets = useQuery(trpc.presets.list.queryOptions()).data ?? [];
  const options = [
    { value: null, label: "The rig's settings" },
    ...presets.map(({ name }) => ({ value: name, label: name })),
  ];
  return (
    <>
      <div className="grid grid-cols-2 gap-3 border-t pt-3">
        <LabelledInput
          label="Name"
          maxLength={200}
          placeholder={form.subject || form.project}
          {...textOf(props, "name")}
        />
        <Field label="Preset">
          <Select
            label="Preset"
            value={form.preset}
            options={options}
            onChange={(preset) => set({ preset })}
            className="flex!"
          />
        </Field>
        <LabelledInput label="Subject" maxLength={200} {...textOf(props, "subject")} />
        <LabelledInput label="Project" maxLength={200} {...textOf(props, "project")} />
        <LabelledInput label="Notes" maxLength={10_000} {...textOf(props, "notes")} />
        <Field label="If someone is recording">
          <Select
            label="If someone is recording"
            value={form.ifBusy}
            options={IF_BUSY}
            onChange={(ifBusy) => set({ ifBusy })}
            className="flex!"
          />
        </Field>
      </div>
      <div className="space-y-2 pt-1">
        {SWITCHES.map(([key, label]) => (
          <label key={key} htmlFor={id + key} className="flex items-center gap-2.5">
            <Checkbox id={id + key} label={label} checked={form[key]} onChange={(on) => set({ [key]: on })} />
            {label}
          </label>
        ))}
      </div>
    </>
  );
}
