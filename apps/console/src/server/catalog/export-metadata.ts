import type { ExportOptions } from "@rigdeck/formats";
import type { Description } from "@rigdeck/protocol";

const NWB_SEXES = { male: "M", female: "F", other: "O", unknown: "U" } as const;

const lines = (...parts: (string | null)[]) => parts.filter(Boolean).join("\n");

/** A description as the options of an export, which take the place of what `session.json` says. */
export function exportMetadata(description: Description): Pick<ExportOptions, "subject" | "session"> {
  const { subject, project, experimenter, tags, notes, verdict } = description;
  const judged = verdict && `Verdict: ${verdict.value} (${verdict.by}, ${verdict.at.slice(0, 10)})`;
  return {
    session: { project, experimenter, tags, notes: lines(notes, judged) },
    subject: subject
      ? {
          id: subject.name,
          species: subject.species || undefined,
          sex: NWB_SEXES[subject.sex],
          birthDate: subject.birthDate ?? undefined,
          description:
            lines(
              subject.notes,
              subject.probe && `Probe: ${subject.probe}`,
              subject.implantDate && `Implanted: ${subject.implantDate}`,
            ) || undefined,
        }
      : { id: "" },
  };
}
