import { eq } from "drizzle-orm";
import type { Database } from "../storage/database.ts";
import { marks } from "./tables.ts";

/** One small value in the catalog. Written inside a transaction, it commits with the work that it stands for. */
export class Mark<Value> {
  constructor(
    private readonly db: Database,
    private readonly name: string,
  ) {}

  read(): Value | undefined {
    return this.db.select().from(marks).where(eq(marks.name, this.name)).get()?.value as Value | undefined;
  }

  write(value: Value): void {
    this.db
      .insert(marks)
      .values({ name: this.name, value })
      .onConflictDoUpdate({ target: marks.name, set: { value } })
      .run();
  }
}
