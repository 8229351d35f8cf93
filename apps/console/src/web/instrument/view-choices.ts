import { DisplayFilters, HighPassHz, NotchHz, PORTS } from "@rigdeck/protocol";
import { useEffect, useState } from "react";
import { z } from "zod";
import { ARRANGEMENTS } from "./traces/layout.ts";
import { PLOTS_PER_PAGE, TIME_SCALES_MS, VOLTAGE_SCALES_MICROVOLTS } from "./traces/scales.ts";

const isWide = () => innerWidth >= 768;

/** What one viewer has chosen for one rig. A stored value that makes no sense gives way to its default. */
const ViewChoices = z.object({
  group: z
    .enum(["amplifiers", "enabled", "all", ...PORTS, "adc", "digitalIn", "digitalOut"])
    .catch("amplifiers"),
  byDepth: z.boolean().catch(false),
  arrangement: z.enum(ARRANGEMENTS).catch("rows"),
  plots: z.literal(PLOTS_PER_PAGE).catch(() => (isWide() ? 32 : 16)),
  scaleMicrovolts: z.literal(VOLTAGE_SCALES_MICROVOLTS).catch(200),
  windowMs: z.literal(TIME_SCALES_MS).catch(2000),
  points: z.boolean().catch(false),
  sweep: z.boolean().catch(true),
  band: DisplayFilters.shape.band.catch("wideband"),
  reference: DisplayFilters.shape.reference.catch("none"),
  /** These two follow the rig's display settings until the viewer chooses. */
  notchHz: NotchHz.optional().catch(undefined),
  highPassHz: HighPassHz.optional().catch(undefined),
  probeOpen: z.boolean().catch(isWide),
  probeMeasure: z.enum(["noise", "rate", "impedance"]).catch("noise"),
  scopeOpen: z.boolean().catch(false),
  scopeScaleMicrovolts: z.literal(VOLTAGE_SCALES_MICROVOLTS).catch(200),
  scopeWaveforms: z.literal([10, 20, 30]).catch(20),
  intervalsMs: z.literal([20, 100, 500]).catch(100),
  periEventMs: z.literal([50, 200, 1000]).catch(200),
  /** null: up to half the sample rate. */
  spectrumHz: z.literal([200, 1000, null]).catch(200),
  volume: z.number().min(0).max(100).catch(60),
  gateMicrovolts: z.number().min(0).max(200).catch(0),
});
export type ViewChoices = z.infer<typeof ViewChoices>;

const storageKey = (rig: string) => `rigdeck.view.${rig}`;

function load(rig: string): ViewChoices {
  try {
    return ViewChoices.parse(JSON.parse(localStorage.getItem(storageKey(rig)) ?? "{}"));
  } catch {
    return ViewChoices.parse({});
  }
}

export function useViewChoices(rig: string) {
  const [choices, setChoices] = useState(() => load(rig));
  useEffect(() => {
    try {
      localStorage.setItem(storageKey(rig), JSON.stringify(choices));
    } catch {
      // With storage full or forbidden, the choices last as long as the page.
    }
  }, [rig, choices]);
  const choose = (change: Partial<ViewChoices>) => setChoices((now) => ({ ...now, ...change }));
  return [choices, choose] as const;
}
