import { formatHertz, formatOhms, type Impedance, PORTS, type RigDetail } from "@rigdeck/protocol";
import { formatMoment } from "../ui/moment.ts";
import { Hint } from "./layout.tsx";

/** One hue, deeper with each decade from 10 kΩ to 10 MΩ, and never too deep for the text on it. */
function shadeOf(ohms: number): string {
  const depth = Math.min(1, Math.max(0, (Math.log10(ohms) - 4) / 3));
  return `color-mix(in srgb, var(--accent) ${Math.round(4 + depth * 44)}%, var(--panel))`;
}

/** Every electrode by port, in native order. */
export function ImpedanceMap({ detail: { channels, impedances } }: { detail: RigDetail }) {
  const byChannel = new Map(impedances.map((impedance) => [impedance.channel, impedance]));
  const sorted = impedances.map(({ ohms }) => ohms).sort((a, b) => a - b);
  const newest = impedances.reduce((a, b) => (Date.parse(b.measuredAt) > Date.parse(a.measuredAt) ? b : a));
  return (
    <>
      <Hint>
        Median {formatOhms(sorted[sorted.length >> 1]!)}, from {formatOhms(sorted[0]!)} to{" "}
        {formatOhms(sorted.at(-1)!)}. Last measured {formatMoment(newest.measuredAt)} at{" "}
        {formatHertz(newest.frequencyHz)}.
      </Hint>
      <div className="flex items-center gap-2 py-1 text-2xs text-muted">
        10 kΩ
        <span
          className="h-1.5 grow rounded-full"
          style={{ background: `linear-gradient(to right, ${shadeOf(1e4)}, ${shadeOf(1e7)})` }}
        />
        10 MΩ
      </div>
      {PORTS.map((port) => {
        const names = channels.filter((channel) => channel.type === "amplifier" && channel.port === port);
        return (
          names.length > 0 && (
            <ul key={port} aria-label={`Impedances of port ${port}`} className="grid grid-cols-4 gap-0.5">
              {names.map(({ name }) => (
                <Site key={name} name={name} impedance={byChannel.get(name)} />
              ))}
            </ul>
          )
        );
      })}
    </>
  );
}

function Site({ name, impedance }: { name: string; impedance: Impedance | undefined }) {
  return (
    <li
      className="rounded-sm bg-raised px-1.5 py-1 tabular-nums"
      style={impedance && { background: shadeOf(impedance.ohms) }}
    >
      <span className="flex justify-between text-[10px] leading-3.5">
        <span>{name}</span> {impedance && <span>{Math.round(impedance.degrees)}°</span>}
      </span>{" "}
      <span className="block font-medium text-xs">{impedance ? formatOhms(impedance.ohms) : "–"}</span>
    </li>
  );
}
