import { formatBytes, formatDuration, formatHertz, formatRate } from "@rigdeck/protocol";
import type { SessionDetail } from "../../server/catalog/queries.ts";
import { LAYOUT_NAMES } from "../settings/words.ts";
import { CopyButton } from "../ui/copy.tsx";
import { Fact } from "../ui/labelled.tsx";
import { formatMoment } from "../ui/moment.ts";
import { Notice } from "../ui/states.tsx";

type OldRecording = Extract<SessionDetail, { kind: "recording" }>;

const NOTCH_STATES = { applied: "already in the samples", "not-applied": "for display only" };

/** What the reader found wrong with an old recording's files. */
export function RecordingWarnings({ facts: { warnings } }: Pick<OldRecording, "facts">) {
  if (warnings.length === 0) return null;
  return (
    <Notice level="warning">
      {warnings.map(({ message }) => (
        <p key={message}>{message}</p>
      ))}
    </Notice>
  );
}

/** What the files of a recording from before Rigdeck say of it. */
export function RecordingFacts({
  recording: { facts, path, bytes, amplifierChannels },
}: {
  recording: OldRecording;
}) {
  const { start, samples, sampleRateHz, layout, notch } = facts;
  const notes = facts.headerNotes.filter(Boolean).join("\n");
  return (
    <dl className="card grid grid-cols-2 gap-x-6 gap-y-3.5 p-4 md:grid-cols-4">
      <Fact name={start ? `Started, by its ${start.source.replace("-", " ")}` : "Started"}>
        {start ? formatMoment(start.local) : "Not known"}
      </Fact>
      <Fact name="Length">{formatDuration(samples / sampleRateHz)}</Fact>
      <Fact name="Samples">{samples.toLocaleString("en-US")}</Fact>
      <Fact name="Channels">
        {amplifierChannels} at {formatRate(sampleRateHz)}
      </Fact>
      <Fact name="Bandwidth">
        {formatHertz(facts.lowerHz)} to {formatHertz(facts.upperHz)}
      </Fact>
      <Fact name="Notch">{notch === "none" ? "None" : `${facts.notchHz} Hz, ${NOTCH_STATES[notch]}`}</Fact>
      <Fact name="Format">
        Intan .{facts.format}, version {facts.version}
      </Fact>
      <Fact name="Size and layout">
        {formatBytes(bytes)},{" "}
        {layout === "header-only" ? "a header alone" : LAYOUT_NAMES[layout].toLowerCase()}
      </Fact>
      {notes && (
        <Fact name="Notes in the header" className="col-span-full whitespace-pre-wrap">
          {notes}
        </Fact>
      )}
      <Fact name="Path" className="col-span-full border-t pt-3">
        <span className="flex items-center gap-1">
          <code className="text-xs">{path}</code>
          <CopyButton what="the path" text={path} />
        </span>
      </Fact>
    </dl>
  );
}
