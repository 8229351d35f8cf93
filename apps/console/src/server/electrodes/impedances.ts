import { readImpedanceCsv } from "@rigdeck/formats";
import { type EventBody, type RecordedChannel, RigdeckError } from "@rigdeck/protocol";
import { and, eq } from "drizzle-orm";
import type { Entry } from "../catalog/entries.ts";
import type { Database } from "../storage/database.ts";
import { impedanceTests, type Reading } from "./tables.ts";

/** An electrode that was never measured has 0 Ω. */
const measured = (readings: Reading[]) => readings.filter(({ ohms }) => ohms > 0);

export function noteRigImpedances(
  db: Database,
  rig: string,
  { impedances, subject }: Extract<EventBody, { kind: "impedance-measured" }>,
): void {
  const readings = measured(impedances.map(({ channel, ohms, degrees }) => ({ channel, ohms, degrees })));
  if (readings.length === 0) return;
  const { measuredAt, frequencyHz } = impedances[0]!;
  db.insert(impedanceTests)
    .values({
      source: "rig",
      origin: rig,
      subject,
      measuredUtcMs: Date.parse(measuredAt),
      frequencyHz,
      readings,
    })
    .run();
}

/** Intan's programs write the last test into every header, without its date. It is taken to be the recording's. */
export function noteHeaderImpedances(
  db: Database,
  entry: Entry,
  header: { channels: readonly RecordedChannel[]; impedanceTestHz: number },
): void {
  const amplifiers = header.channels.filter(({ type }) => type === "amplifier");
  const readings = measured(
    amplifiers.map(({ name, impedanceOhms, impedanceDegrees }) => ({
      channel: name,
      ohms: impedanceOhms,
      degrees: impedanceDegrees,
    })),
  );
  db.delete(impedanceTests).where(eq(impedanceTests.sessionId, entry.id)).run();
  if (readings.length === 0 || entry.startedAt === null) return;
  const when = {
    sessionId: entry.id,
    measuredUtcMs: entry.startedUtcMs,
    frequencyHz: header.impedanceTestHz,
  };
  db.insert(impedanceTests)
    .values({ source: "header", origin: entry.name, subject: "", readings, ...when })
    .run();
}

/** A file with the readings of an earlier import replaces that one, so importing again corrects a date. */
export function importImpedanceCsv(
  db: Database,
  subject: string,
  file: { name: string; bytes: Uint8Array; measuredUtcMs: number },
) {
  const { channels, frequencyHz, warnings } = readImpedanceCsv(file.bytes);
  const readings = measured(
    channels.map(({ nativeName, magnitudeOhms, phaseDegrees }) => ({
      channel: nativeName,
      ohms: magnitudeOhms,
      degrees: phaseDegrees,
    })),
  ).sort((a, b) => a.channel.localeCompare(b.channel, "en"));
  if (readings.length === 0) {
    throw new RigdeckError(
      "bad-side-file",
      "Every magnitude in this file is 0, so it was saved before any test: choose another.",
    );
  }
  return db.transaction(() => {
    const same = and(
      eq(impedanceTests.source, "csv"),
      eq(impedanceTests.subject, subject),
      eq(impedanceTests.readings, readings),
    );
    const replaced = db.delete(impedanceTests).where(same).run().changes > 0;
    const { name: origin, measuredUtcMs } = file;
    db.insert(impedanceTests)
      .values({ source: "csv", origin, subject, measuredUtcMs, frequencyHz, readings })
      .run();
    return { electrodes: readings.length, replaced, warnings };
  });
}

export function removeImport(db: Database, id: number): void {
  const { changes } = db
    .delete(impedanceTests)
    .where(and(eq(impedanceTests.id, id), eq(impedanceTests.source, "csv")))
    .run();
  if (changes === 0) throw new RigdeckError("not-found", "There is no such imported test: reload the page.");
}

export function renameSubjectOfTests(db: Database, formerName: string, subject: string): void {
  if (formerName !== "")
    db.update(impedanceTests).set({ subject }).where(eq(impedanceTests.subject, formerName)).run();
}
