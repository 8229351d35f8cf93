import {
  formatBytes,
  formatCount,
  formatDuration,
  formatHertz,
  formatRate,
  type RigEvent,
  type Session,
} from "@rigdeck/protocol";
import Link from "next/link";
import { LAYOUT_NAMES } from "../settings/words.ts";
import { CopyButton } from "../ui/copy.tsx";
import { Fact } from "../ui/labelled.tsx";
import { formatClock, formatMoment } from "../ui/moment.ts";
import { Notice } from "../ui/states.tsx";
import { TableCard } from "../ui/table-card.tsx";
import { EventMessage } from "./event-message.tsx";
import { formatPosition, formatTimeInto } from "./position.ts";
import { ShowPosition } from "./viewer/show-position.tsx";

export function SessionFacts({ session }: { session: Session & { path: string; bytes: number } }) {
  const { actual, sampleRateHz, samples, path, bytes } = session;
  const headstages = session.ports.flatMap(({ port, chips }) => chips.map((chip) => `${port}: ${chip}`));
  return (
    <dl className="card grid grid-cols-2 gap-x-6 gap-y-3.5 p-4 md:grid-cols-4 xl:grid-cols-5">
      <Fact name="Rig">
        <Link href={`/rigs/${session.rig}`} className="link">
          {session.rig}
        </Link>
      </Fact>
      <Fact name="Started by">{session.startedBy}</Fact>
      <Fact name="Started">{formatMoment(session.startedAt)}</Fact>
      <Fact name="Ended">{session.endedAt ? formatMoment(session.endedAt) : "–"}</Fact>
      <Fact name="Length">{formatDuration(samples / sampleRateHz)}</Fact>
      <Fact name="Samples">{samples.toLocaleString("en-US")}</Fact>
      <Fact name="Channels">
        {session.amplifierChannels} at {formatRate(sampleRateHz)}
      </Fact>
      <Fact name="Bandwidth">
        {formatHertz(actual.lowerHz)} to{" "}
        <span className="whitespace-nowrap">{formatHertz(actual.upperHz)}</span>
      </Fact>
      <Fact name="Headstages">{headstages.join(", ") || "–"}</Fact>
      <Fact name="Size and layout">
        {formatBytes(bytes)}, {LAYOUT_NAMES[session.settings.saving.layout].toLowerCase()}
      </Fact>
      <Fact name="Folder" className="col-span-full border-t pt-3">
        <span className="flex items-center gap-1">
          <code className="text-xs">{path}</code>
          <CopyButton what="the folder's path" text={path} />
        </span>
      </Fact>
    </dl>
  );
}

export function SessionGaps({ session }: { session: Session }) {
  const lengthOf = (samples: number | null) =>
    samples === null
      ? "an unknown number of samples"
      : `${formatCount(samples, "sample")} (${formatDuration(samples / session.sampleRateHz)})`;
  return (
    <Notice level="warning">
      <p className="font-semibold">This session has {formatCount(session.gaps.length, "gap")}.</p>
      <ul className="mt-1 space-y-0.5 tabular-nums">
        {session.gaps.map(({ recording, firstTimestamp, samples, cause }) => (
          <li key={`${recording} ${firstTimestamp}`}>
            Lost {lengthOf(samples)} at {formatPosition(session, { recording, timestamp: firstTimestamp })}:{" "}
            {cause}
          </li>
        ))}
      </ul>
    </Notice>
  );
}

export function SessionEvents({ session }: { session: Session & { events: RigEvent[] } }) {
  // A night opens and closes hundreds of files, and the table of files tells of each. The same goes for fits.
  const events = session.events.filter(
    ({ body, level }) => level !== "info" || !(body.kind.startsWith("files-") || body.kind === "clock-fit"),
  );
  const hasSeveral = session.recordings.length > 1;
  return (
    <TableCard title="Events" count={events.length}>
      <thead>
        <tr>
          <th className="w-24 max-sm:hidden">Time</th>
          {hasSeveral && (
            <th className="w-8 text-right sm:w-24">
              <span className="max-sm:sr-only">Recording</span>
              <span aria-hidden className="sm:hidden">
                #
              </span>
            </th>
          )}
          <th className="w-24 whitespace-nowrap text-right sm:w-32">In recording</th>
          <th className="w-32 text-right max-sm:hidden">Sample</th>
          <th className="sm:pl-8!">Event</th>
        </tr>
      </thead>
      <tbody className="align-top">
        {events.map((event) => (
          <tr key={event.id}>
            <td className="text-muted max-sm:hidden">
              <time dateTime={event.at} title={formatMoment(event.at)}>
                {formatClock(event.at)}
              </time>
            </td>
            {hasSeveral && (
              <td className="text-right text-muted">{event.position && event.position.recording + 1}</td>
            )}
            <td className="whitespace-nowrap text-right">
              {event.position && (
                <ShowPosition id={session.id} position={event.position}>
                  {formatTimeInto(session, event.position)}
                </ShowPosition>
              )}
            </td>
            <td className="text-right text-muted max-sm:hidden">
              {event.position?.timestamp.toLocaleString("en-US")}
            </td>
            <td className="sm:pl-8!">
              <EventMessage event={event} />
            </td>
          </tr>
        ))}
      </tbody>
    </TableCard>
  );
}
