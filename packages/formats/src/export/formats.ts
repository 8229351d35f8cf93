import { LAYOUTS } from "../header/header.ts";

/** What a recording can be exported to. The first three are files; the others fill a folder. */
export const EXPORT_FORMATS = ["raw", "nwb", "mat", ...LAYOUTS, "neuroscope"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
