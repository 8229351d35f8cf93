import { applyPatch, DEFAULT_SETTINGS } from "@rigdeck/protocol";
import { expect, test } from "vitest";
import { inDepthOrder, listChannels, patchToMove } from "./channel-list.ts";

const channels = ["A", "B"].flatMap((port) =>
  [0, 1, 2, 3].map((nativeOrder) => ({
    name: `${port}-00${nativeOrder}`,
    type: "amplifier",
    port,
    nativeOrder,
  })),
);
const list = (settings) => listChannels({ channels, settings, impedances: [] });
const digits = (listed) => listed.map(({ name }) => name.at(-1)).join("");

test.each([
  [[0], 2, "12030123"],
  [[3], 1, "03120123"],
  [[0, 1], 2, "20130123"],
  [[5, 7], 4, "01231302"],
])("moving %j onto %i gives the order %s", (moved, target, order) => {
  const all = list(DEFAULT_SETTINGS);
  const patch = patchToMove(
    all,
    moved.map((index) => all[index]),
    all[target],
  );
  expect(digits(list(applyPatch(DEFAULT_SETTINGS, patch)))).toBe(order);
});

test("depth order runs down one shank after another, and ends with channels that have no site", () => {
  const probe = [
    { channel: "A-000", xMicrometres: 200, yMicrometres: 0 },
    { channel: "A-001", xMicrometres: 0, yMicrometres: 0 },
    { channel: "A-002", xMicrometres: 218, yMicrometres: 25 },
    { channel: "A-003", xMicrometres: -18, yMicrometres: 25 },
  ];
  expect(digits(inDepthOrder(list(DEFAULT_SETTINGS), probe))).toBe("31200123");
});
