import { clsx } from "clsx";
import type { Thumbnail } from "../../server/catalog/quality.ts";

const LANE_HEIGHT = 200;

/** Along the maxima and back along the minima. */
function outline(trace: number[], lane: number): string {
  const middle = (lane + 0.5) * LANE_HEIGHT;
  const bins = trace.length / 2;
  const edge = (side: number) =>
    Array.from({ length: bins }, (_, bin) => `${(bin + 0.5) / bins},${middle - trace[2 * bin + side]!}`);
  return [...edge(1), ...edge(0).reverse()].join(" ");
}

interface SessionThumbnailProps {
  /** From `sessions.list` with `thumbnails`. An old recording has none until it is first opened. */
  thumbnail: Thumbnail | undefined;
  className?: string;
}

/** A few channels from end to end. The row's text says all that a reader needs, so this is hidden from one. */
export function SessionThumbnail({ thumbnail, className = "h-8 w-24" }: SessionThumbnailProps) {
  const traces = thumbnail?.traces ?? [];
  return (
    <svg
      aria-hidden
      viewBox={`0 0 1 ${Math.max(1, traces.length) * LANE_HEIGHT}`}
      preserveAspectRatio="none"
      className={clsx("shrink-0 rounded-sm border", thumbnail ? "bg-plot" : "border-dashed", className)}
    >
      {traces.map((trace, lane) => (
        <polygon
          // biome-ignore lint/suspicious/noArrayIndexKey: a lane is its place
          key={lane}
          points={outline(trace, lane)}
          strokeWidth={0.5}
          vectorEffect="non-scaling-stroke"
          className="fill-(--trace)/60 stroke-(--trace)/60"
        />
      ))}
    </svg>
  );
}
