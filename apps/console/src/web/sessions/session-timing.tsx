import { type ClockFit, formatDuration, type Session, syncChannels } from "@rigdeck/protocol";
import { TableCard } from "../ui/table-card.tsx";

const utcText = (utcMs: number) =>
  new Date(Math.round(utcMs)).toISOString().replace("T", " ").replace("Z", "");

function clockText({ clock, stepMs }: ClockFit): string {
  const name = clock === "console" ? "The console's" : "The rig's alone: the console never answered";
  return stepMs > 0 ? `${name}; it was set by ${formatDuration(stepMs / 1000)} meanwhile` : name;
}

function pulsesText({ settings }: Session): string {
  const [channel] = syncChannels(settings.sync);
  if (!channel) return "It has no sync pulses, so its alignment with other rigs is approximate.";
  return `Sync pulses are ${settings.sync.sendLine === null ? "received" : "sent"} on ${channel}.`;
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
            <th className="w-28 text-right">Drift</th>
            <th className="pl-8!">Clock</th>
          </tr>
        </thead>
        <tbody className="whitespace-nowrap">
          {[...recordings.entries()].map(([index, { clockFit: fit }]) => (
            <tr key={index}>
              <th scope="row">{index + 1}</th>
              {fit ? (
                <>
                  <td>{utcText(fit.firstUtcMs)}</td>
                  <td className="text-right">±{formatDuration(fit.errorMs / 1000)}</td>
                  <td className="text-right">{`${fit.driftPpm < 0 ? "−" : "+"}${Math.abs(fit.driftPpm).toFixed(1)} ppm`}</td>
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
