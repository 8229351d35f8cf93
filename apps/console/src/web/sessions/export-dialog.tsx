import { messageOf, parseDuration, parseQuantity } from "@rigdeck/protocol";
import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import type { SessionDetail } from "../../server/catalog/queries.ts";
import type { ExportOrder } from "../../server/exports/order.ts";
import { api, trpc } from "../api/trpc.ts";
import { Hint, Row } from "../settings/layout.tsx";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { type Option, Select } from "../ui/select.tsx";
import { Notice } from "../ui/states.tsx";
import { FORMAT_NAMES, reloadExports } from "./export-list.tsx";

type Format = ExportOrder["format"];

const FORMATS = Object.entries(FORMAT_NAMES).map(([value, label]) => ({ value: value as Format, label }));
const TIMED: Format[] = ["raw", "nwb", "mat"];
const NOTCHES = [
  { value: "default", label: "The format's default" },
  { value: "off", label: "None" },
  { value: 50, label: "50 Hz" },
  { value: 60, label: "60 Hz" },
] as const;

/** Reads a field that may be left empty, and names it if it cannot be read. */
function read<Value>(form: FormData, name: string, parse: (text: string) => Value): Value | undefined {
  const text = String(form.get(name) ?? "").trim();
  try {
    return text === "" ? undefined : parse(text);
  } catch (cause) {
    throw new Error(`${name}: ${messageOf(cause)}`, { cause });
  }
}

function Choice<Value extends string | number | null>(props: {
  label: string;
  value: Value;
  options: readonly Option<Value>[];
  onChange(value: NoInfer<Value>): void;
}) {
  return (
    <Row label={props.label}>
      <Select {...props} className="w-56" />
    </Row>
  );
}

export function ExportDialog({ session, onClose }: { session: SessionDetail; onClose(): void }) {
  const { id } = session;
  const [format, setFormat] = useState<Format>("nwb");
  const [recording, setRecording] = useState<number | null>(null);
  const [notch, setNotch] = useState<(typeof NOTCHES)[number]["value"]>("default");
  const [alignTo, setAlignTo] = useState<string | null>(null);
  const references = useQuery(trpc.exports.references.queryOptions({ id })).data ?? [];
  const recordings = session.kind === "session" ? session.recordings.map((_, index) => index + 1) : [];
  const isTimed = TIMED.includes(format);
  const canFilter = isTimed || format === "neuroscope";

  const start = useMutation({
    meta: { showsOwnError: true },
    mutationFn: async (form: FormData) =>
      api.exports.start.mutate({
        ...{ id, format, recording: recording ?? undefined },
        channels: read(form, "Channels", (text) => text.split(/[,;]/).filter((term) => term.trim())),
        startSeconds: read(form, "From", (text) => (text === "0" ? 0 : parseDuration(text))),
        endSeconds: read(form, "To", parseDuration),
        lfpHz: read(form, "LFP", (text) => parseQuantity(text, "Hz")),
        notch: !canFilter || notch === "default" ? undefined : notch !== "off" && notch,
        alignTo: (isTimed && alignTo) || undefined,
      }),
    onSuccess: () => reloadExports().then(onClose),
  });

  return (
    <Dialog
      title="Export"
      description="It runs on the console, so you may leave this page. The result is kept for a day."
      onClose={onClose}
      onSubmit={(form) => start.mutate(form)}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={start.isPending}>
            Start the export
          </Button>
        </>
      }
    >
      <div className="space-y-3">
        <div className="space-y-2">
          <Choice label="Format" value={format} options={FORMATS} onChange={setFormat} />
          {recordings.length > 1 && (
            <Choice
              label="Recording"
              value={recording}
              options={[
                { value: null, label: "All" },
                ...recordings.map((value) => ({ value, label: `${value}` })),
              ]}
              onChange={setRecording}
            />
          )}
          {canFilter && <Choice label="Notch" value={notch} options={NOTCHES} onChange={setNotch} />}
          {isTimed && references.length > 0 && (
            <Choice
              label="Time axis"
              value={alignTo}
              options={[
                { value: null, label: "Its own" },
                ...references.map(({ id: value, rig }) => ({ value, label: `Aligned to ${rig}` })),
              ]}
              onChange={setAlignTo}
            />
          )}
        </div>
        <LabelledInput label="Channels" name="Channels" placeholder="All, or such as A-000..A-015, B, adc" />
        <div className="flex gap-3">
          <LabelledInput label="From" name="From" placeholder="The start" />
          <LabelledInput label="To" name="To" placeholder="The end" />
          {canFilter && <LabelledInput label="LFP rate" name="LFP" placeholder="Full rate" />}
        </div>
        <Hint>Times count from the first sample, such as 90s or 2h.</Hint>
        {start.error && <Notice level="fault">{start.error.message}</Notice>}
      </div>
    </Dialog>
  );
}
