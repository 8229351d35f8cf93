import { eq } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import { sessions, thumbnails } from "./tables.ts";

/** What the signals were measured to be like. A person's opinion is the verdict. */
export const QUALITIES = ["good", "fair", "poor"] as const;
export type Quality = (typeof QUALITIES)[number];

/** Up to four traces, each the minimum and maximum of up to 64 bins in turn, as whole numbers from -100 to 100. */
export type Thumbnail = { traces: number[][] };

/** Sets the badge that lists show and filter by, and the sentence that says why. */
export function setQuality(db: Database, id: string, quality: Quality | null, reason: string | null): void {
  db.update(sessions).set({ quality, qualityReason: reason }).where(eq(sessions.id, id)).run();
}

export function setThumbnail(db: Database, sessionId: string, thumbnail: Thumbnail): void {
  db.insert(thumbnails)
    .values({ sessionId, thumbnail })
    .onConflictDoUpdate({ target: thumbnails.sessionId, set: { thumbnail } })
    .run();
}
