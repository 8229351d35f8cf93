import { MapPinOff } from "lucide-react";
import { useMemo } from "react";
import { Segmented } from "../../ui/segmented.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { HEAT_GRADIENT } from "../canvas/heat.ts";
import type { PartProps } from "../use-instrument.ts";
import { MEASURES } from "./measures.ts";
import { ProbeMap } from "./probe-map.tsx";
import { ProbeMenu } from "./probe-menu.tsx";
import { linearSites, shanksOf } from "./sites.ts";

const MEASURE_OPTIONS = [
  { value: "noise", label: "Noise" },
  { value: "rate", label: "Rate" },
  { value: "impedance", label: "Impedance" },
] as const;

export function ProbePanel({ instrument }: PartProps) {
  const { rig, all, health, choices, choose } = instrument;
  const { shanks, imported } = useMemo(() => {
    const amplifiers = rig.detail.channels.filter((channel) => channel.type === "amplifier");
    const sites = rig.detail.settings.probe.filter((site) =>
      amplifiers.some(({ name }) => name === site.channel),
    );
    return {
      shanks: shanksOf(sites.length > 0 ? sites : linearSites(amplifiers)),
      imported: sites.length > 0,
    };
  }, [rig.detail]);
  const measure = MEASURES[choices.probeMeasure];
  const known = all.some((channel) => measure.read(channel, health.get(channel.name)) !== undefined);

  return (
    <section
      aria-label="Probe map"
      className="@max-2xl:order-last flex @max-2xl:h-112 @2xl:w-48 shrink-0 flex-col @max-2xl:border-t @2xl:border-l"
    >
      <div className="flex items-center gap-2 py-1 pr-1 pl-3">
        <h2 className="font-medium">Probe</h2>
        <span className="mr-auto truncate text-muted text-xs">{!imported && "by channel"}</span>
        <ProbeMenu instrument={instrument} />
      </div>
      <Segmented
        label="Colour sites by"
        className="mx-2 mb-2 *:px-1"
        value={choices.probeMeasure}
        options={MEASURE_OPTIONS}
        onChange={(probeMeasure) => choose({ probeMeasure })}
      />
      {shanks.length > 0 ? (
        <ProbeMap instrument={instrument} shanks={shanks} />
      ) : (
        <EmptyState icon={MapPinOff} title="No sites">
          Plug in a headstage and rescan the ports.
        </EmptyState>
      )}
      <div className="h-10 shrink-0 px-3 pt-2 text-2xs text-muted tabular-nums">
        {known ? (
          <>
            <div className="h-1.5 rounded-full" style={{ background: HEAT_GRADIENT }} />
            <div className="mt-1 flex justify-between">
              <span>{measure.format(measure.low)}</span>
              <span>{measure.format(measure.high)}</span>
            </div>
          </>
        ) : (
          <p className="pt-1 text-center">{measure.missing}</p>
        )}
      </div>
    </section>
  );
}
