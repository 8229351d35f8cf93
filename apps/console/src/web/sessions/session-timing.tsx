import { type ClockFit, formatDuration, type Session, syncChannels } from "@rigdeck/protocol";
import { TableCard } from "../ui/table-card.tsx";

const utcText = (utcMs: number) =>
  new Date(Math.round(utcMs)).toISOString().replace("T", " ").replace("Z", "");

function clockText({ clock, stepMs }: ClockFit): string {
  const name = clock === "console" ? "The console's" : "The rig's alone: the console never answered";
  return stepMs > 0 ? `${name}; it was set by ${formatDuration(stepMs / 1000)} meanwhile` : name;
}

/** A fit over a few seconds has a slope too, but it is noise. */
const MAX_DRIFT_DOUBT_PPM = 20;

function driftText(
  { driftPpm, errorMs, lastTimestamp }: ClockFit,
  firstTimestamp: number,
  rateHz: number,
): string {
  const spanMs = (1000 * (lastTimestamp - firstTimestamp)) / rateHz;
  if (2e6 * errorMs > MAX_DRIFT_DOUBT_PPM * spanMs) return "Too short to tell";
  return `${driftPpm < 0 ? "−" : "+"}${Math.abs(driftPpm).toFixed(1)} ppm`;
}

function pulsesText({ settings }: Session): string {
  const channels = syncChannels(settings.sync);
  if (channels.length === 0) return "It has no sync pulses, so its alignment with other rigs is approximate.";
  return `It saves ${channels.join(" and ")} for sync pulses, which rigdeck align matches with other rigs'.`;
}

/** Where each recording lies in UTC, and how well that is known. */
export function SessionTiming({ session }: { session: Session }) {
  const { recordings, status } = session;
  if (recordings.length === 0) return null;
  return (
    <div className="space-y-1.5">
      <TableCard title="Timing" count={recordings.length}>
        <thead>
          <tr>
            <th className="w-24">Recording</th>
            <th className="w-52">First sample (UTC)</th>
            <th className="w-28 text-right">Error bound</th>
            <th className="w-36 text-right">Drift</th>
            <th className="pl-8!">Clock</th>
          </tr>
        </thead>
        <tbody className="whitespace-nowrap">
          {[...recordings.entries()].map(([index, { clockFit: fit, firstTimestamp }]) => (
            <tr key={index}>
              <th scope="row">{index + 1}</th>
              {fit ? (
                <>
                  <td>{utcText(fit.firstUtcMs)}</td>
                  <td className="text-right">±{formatDuration(fit.errorMs / 1000)}</td>
                  <td className="text-right">{driftText(fit, firstTimestamp, session.sampleRateHz)}</td>
                  <td className="pl-8!">{clockText(fit)}</td>
                </>
              ) : (
                <td colSpan={4} className="text-muted">
                  {status === "recording" && index === recordings.length - 1
                    ? "The first fit comes after 10 s"
                    : "No fit was noted"}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </TableCard>
      <p className="text-muted text-xs">{pulsesText(session)}</p>
    </div>
  );
}
