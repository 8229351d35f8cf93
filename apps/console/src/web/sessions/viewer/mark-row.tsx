import { clsx } from "clsx";
import { Diamond, Flag, TriangleAlert, Unlink } from "lucide-react";
import { Tooltip } from "../../ui/tooltip.tsx";
import { fractionIn, type Span } from "./span.ts";
import type { Mark } from "./timeline.ts";

const ICON_PIXELS = 24;
const LISTED_IN_TOOLTIP = 5;

/** From the most pressing to the least. */
const LOOKS = {
  gap: { icon: Unlink, colour: "text-warning" },
  warning: { icon: TriangleAlert, colour: "text-warning" },
  marker: { icon: Flag, colour: "text-accent" },
  event: { icon: Diamond, colour: "text-muted" },
};
const rankOf = ({ kind }: Mark) => Object.keys(LOOKS).indexOf(kind);

/** Marks that would overlap share one icon. */
function clustersOf(marks: readonly Mark[], span: Span, pixels: number) {
  const clusters: { left: number; marks: Mark[] }[] = [];
  for (const mark of marks.filter(({ from, to }) => to >= span.from && from <= span.to)) {
    const left = Math.max(0, fractionIn(span, mark.from) * pixels);
    const last = clusters.at(-1);
    if (last && left - last.left < ICON_PIXELS) last.marks.push(mark);
    else clusters.push({ left, marks: [mark] });
  }
  return clusters;
}

interface MarkRowProps {
  marks: readonly Mark[];
  span: Span;
  pixels: number;
  onPick(span: Span): void;
}

/** Names the markers, events and gaps above their lines, as far as there is room. */
export function MarkRow({ marks, span, pixels, onPick }: MarkRowProps) {
  const clusters = clustersOf(marks, span, pixels);
  return (
    <div className="relative h-6">
      {clusters.map(({ left, marks }, at) => {
        const [lead, ...others] = marks.toSorted((a, b) => rankOf(a) - rankOf(b)) as [Mark, ...Mark[]];
        const { icon: Icon, colour } = LOOKS[lead.kind];
        const label = lead.text + (others.length > 0 ? `, and ${others.length} more` : "");
        const room = Math.max(ICON_PIXELS, (clusters[at + 1]?.left ?? pixels + ICON_PIXELS / 2) - left);
        const texts = [lead, ...others].slice(0, LISTED_IN_TOOLTIP).map(({ text }) => text);
        return (
          <Tooltip
            key={marks[0]!.from}
            content={<span className="whitespace-pre-line">{texts.join("\n")}</span>}
          >
            <button
              type="button"
              aria-label={label}
              style={{ left: left - 3, maxWidth: room }}
              onClick={() => onPick({ from: marks[0]!.from, to: Math.max(...marks.map(({ to }) => to)) })}
              className={clsx(
                "absolute flex h-6 min-w-6 items-center gap-1 pr-1 text-2xs hover:underline",
                colour,
              )}
            >
              <Icon />
              {room > 2 * ICON_PIXELS && <span className="truncate">{label}</span>}
            </button>
          </Tooltip>
        );
      })}
    </div>
  );
}
