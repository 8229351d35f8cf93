import { useState } from "react";
import type { DestinationSummary } from "../../server/alerts/delivery/destinations.ts";
import type { EmailTarget } from "../../server/alerts/delivery/target.ts";
import { Checkbox } from "../ui/checkbox.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { type Option, Select } from "../ui/select.tsx";

const SECURITY = [
  { value: "starttls", label: "STARTTLS", port: 587 },
  { value: "tls", label: "TLS", port: 465 },
  { value: "none", label: "None", port: 25 },
] as const;

interface ChoiceProps<Value> {
  label: string;
  value: Value;
  options: readonly Option<Value>[];
  onChange(value: NoInfer<Value>): void;
}

export function LabelledSelect<Value extends string | null>(props: ChoiceProps<Value>) {
  return (
    <div className="min-w-0 space-y-1">
      <span className="block font-medium text-xs">{props.label}</span>
      <Select {...props} className="flex! w-full [&_select]:h-8" />
    </div>
  );
}

/** What `MailFields` put into their form. */
export function mailTargetOf(form: FormData) {
  const text = (name: string) => String(form.get(name) ?? "");
  // A pasted `"Ruiz, Ana" <ana@lab.example>; li@lab.example` is two addresses.
  const addresses = text("to").match(/[^\s<>,;"]+@[^\s<>,;"]+/g);
  return {
    kind: "email" as const,
    host: text("host"),
    port: Number(text("port")),
    security: text("security") as EmailTarget["security"],
    user: text("user"),
    password: text("password") || undefined,
    from: text("from"),
    to: addresses ?? [text("to")],
    report: text("report") === "true",
  };
}

export function MailFields({ old }: { old: DestinationSummary["email"] | undefined }) {
  const [security, setSecurity] = useState(old?.security ?? "starttls");
  const [port, setPort] = useState(String(old?.port ?? 587));
  const [report, setReport] = useState(old?.report ?? true);
  function choose(next: typeof security) {
    setSecurity(next);
    if (SECURITY.some((usual) => String(usual.port) === port))
      setPort(String(SECURITY.find(({ value }) => value === next)?.port));
  }
  return (
    <>
      <LabelledInput
        label="To"
        name="to"
        required
        defaultValue={old?.to.join(", ")}
        placeholder="ana@lab.example, li@lab.example"
      />
      <LabelledInput
        label="From"
        name="from"
        required
        defaultValue={old?.from}
        placeholder="rigdeck@lab.example"
      />
      <LabelledInput
        label="Mail server"
        name="host"
        required
        defaultValue={old?.host}
        placeholder="smtp.lab.example"
      />
      <div className="grid grid-cols-2 gap-3">
        <LabelledSelect label="Encryption" value={security} options={SECURITY} onChange={choose} />
        <LabelledInput
          label="Port"
          name="port"
          required
          inputMode="numeric"
          value={port}
          onChange={({ target }) => setPort(target.value)}
        />
        <LabelledInput label="User" name="user" defaultValue={old?.user} placeholder="If it asks for one" />
        <LabelledInput
          label="Password"
          name="password"
          type="password"
          autoComplete="new-password"
          placeholder={old?.user ? "Unchanged" : ""}
        />
      </div>
      <label htmlFor="gets-report" className="flex items-center gap-2">
        <Checkbox
          id="gets-report"
          label="Send the morning report too"
          checked={report}
          onChange={setReport}
        />
        Send the morning report too
      </label>
      <input type="hidden" name="security" value={security} />
      <input type="hidden" name="report" value={String(report)} />
    </>
  );
}
