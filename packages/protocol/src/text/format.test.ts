import { expect, test } from "vitest";
import { formatCount } from "./format.ts";

test.each([0, 12, 999, 1000, -123_456, 1_234_567, 1234.5678])(
  "writes the count %d as English does",
  (count) => {
    expect(formatCount(count, "sample")).toBe(`${count.toLocaleString("en-US")} samples`);
  },
);
