import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { type Answers, trpc } from "../api/trpc.ts";
import { Badge, type Tone } from "../ui/badge.tsx";
import { formatMoment } from "../ui/moment.ts";
import { ErrorState } from "../ui/states.tsx";
import { TableCard } from "../ui/table-card.tsx";

const OUTCOMES: Record<Answers["triggers"]["log"][number]["outcome"], { label: string; tone: Tone }> = {
  started: { label: "Recorded", tone: "neutral" },
  extended: { label: "Extended", tone: "neutral" },
  marked: { label: "Marked", tone: "neutral" },
  sending: { label: "On its way", tone: "accent" },
  dropped: { label: "Dropped", tone: "warning" },
  undelivered: { label: "Not delivered", tone: "fault" },
};

export function TriggerLog() {
  const {
    data: lines,
    error,
    refetch,
  } = useQuery(trpc.triggers.log.queryOptions({ limit: 200 }, { refetchInterval: 1000 }));
  if (!lines) return error && <ErrorState title="The log did not load" error={error} onRetry={refetch} />;
  return (
    <TableCard title="What fired last" count={lines.length}>
      <thead>
        <tr>
          <th>Time of the cause</th>
          <th>Rig</th>
          <th>Result</th>
          <th>What happened</th>
        </tr>
      </thead>
      <tbody>
        {lines.length === 0 && (
          <tr>
            <td colSpan={4} className="text-muted">
              Nothing has fired yet.
            </td>
          </tr>
        )}
        {lines.map(({ id, causeUtcMs, rig, sessionId, outcome, message }) => (
          <tr key={id}>
            <td className="whitespace-nowrap tabular-nums">{formatMoment(causeUtcMs)}</td>
            <td className="whitespace-nowrap">
              <Link href={sessionId ? `/sessions/${sessionId}` : `/rigs/${rig}`} className="link">
                {rig}
              </Link>
            </td>
            <td>
              <Badge tone={OUTCOMES[outcome].tone}>{OUTCOMES[outcome].label}</Badge>
            </td>
            <td className="wrap-anywhere w-full min-w-64">{message}</td>
          </tr>
        ))}
      </tbody>
    </TableCard>
  );
}
