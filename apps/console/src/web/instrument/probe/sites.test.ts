import { expect, test } from "vitest";
import { drawShanks, linearSites, shanksOf } from "./sites.ts";

const amplifiers = (port, count) =>
  Array.from({ length: count }, (_, index) => ({ name: `${port}-${index}`, port }));
const polytrode = Array.from({ length: 32 }, (_, index) => ({
  channel: `A-${index}`,
  xMicrometres: 18 * (index % 3),
  yMicrometres: 25 * Math.floor(index / 3) + (index % 3 === 1 ? 0 : 12.5),
}));

test("without a probe file each port has lines of its own, in channel order", () => {
  const shanks = shanksOf(linearSites([...amplifiers("A", 40), ...amplifiers("B", 16)]));
  expect(shanks.map((shank) => [shank[0].channel, shank.length])).toEqual([
    ["A-0", 32],
    ["A-32", 8],
    ["B-0", 16],
  ]);
});

test.each([
  ["one site", linearSites(amplifiers("A", 1))],
  ["256 sites in lines", linearSites(amplifiers("A", 256))],
  ["a polytrode", polytrode],
])("%s can all be seen and clicked", (_, probe) => {
  const { shanks, siteSize } = drawShanks(shanksOf(probe), 176, 400);
  const sites = shanks.flatMap((shank) => shank.sites);
  const overlaps = (a, b) =>
    a !== b && Math.abs(a.x - b.x) < siteSize.width && Math.abs(a.y - b.y) < siteSize.height;
  expect(sites.filter(({ x, y }) => x > 0 && x < 176 && y > 0 && y < 400)).toHaveLength(probe.length);
  expect(sites.filter((a) => sites.some((b) => overlaps(a, b)))).toEqual([]);
});
