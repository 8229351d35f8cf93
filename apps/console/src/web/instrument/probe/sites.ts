import type { ProbeSite, RigChannel } from "@rigdeck/protocol";

/** Sites further apart sideways than this are on different shanks. */
const SHANK_GAP_MICROMETRES = 100;
const SITES_PER_LINE = 32;

/** Stands in for a probe file: each port's channels from the top down, in lines of 32. */
export function linearSites(amplifiers: readonly Pick<RigChannel, "name" | "port">[]): ProbeSite[] {
  let line = -1;
  let place = 0;
  return amplifiers.map(({ name, port }, index) => {
    if (port !== amplifiers[index - 1]?.port || place === SITES_PER_LINE) {
      line++;
      place = 0;
    }
    return { channel: name, xMicrometres: line * 2 * SHANK_GAP_MICROMETRES, yMicrometres: -50 * place++ };
  });
}

/** From left to right, each with its sites from the surface down to the tip. */
export function shanksOf(sites: readonly ProbeSite[]): ProbeSite[][] {
  const shanks: ProbeSite[][] = [];
  for (const site of sites.toSorted((a, b) => a.xMicrometres - b.xMicrometres)) {
    const shank = shanks.at(-1);
    if (shank && site.xMicrometres - shank.at(-1)!.xMicrometres < SHANK_GAP_MICROMETRES) shank.push(site);
    else shanks.push([site]);
  }
  return shanks.map((shank) => shank.sort((a, b) => b.yMicrometres - a.yMicrometres));
}

interface DrawnShank {
  left: number;
  width: number;
  /** Centres, in the map's pixels. */
  sites: { channel: string; x: number; y: number }[];
}

const spread = (values: number[]) => ({
  min: Math.min(...values),
  span: Math.max(...values) - Math.min(...values),
});

/**
 * Fits shanks into a map. Depth is to scale; widths are not, since a shank is a hundred times longer than wide.
 * `siteSize` is the largest at which no two sites overlap.
 */
export function drawShanks(shanks: readonly ProbeSite[][], width: number, height: number) {
  const depth = spread(shanks.flat().map((site) => site.yMicrometres));
  const slot = Math.min(96, width / shanks.length);
  const margin = 14;
  const drawn = shanks.map((shank, index): DrawnShank => {
    const across = spread(shank.map((site) => site.xMicrometres));
    const shankWidth = Math.min(slot * 0.8, across.span > 0 ? 72 : 30);
    const centre = width / 2 + (index - (shanks.length - 1) / 2) * slot;
    const sites = shank.map(({ channel, xMicrometres, yMicrometres }) => ({
      channel,
      x: centre + (across.span && ((xMicrometres - across.min) / across.span - 0.5) * shankWidth * 0.48),
      y: margin + (depth.span ? 1 - (yMicrometres - depth.min) / depth.span : 0.5) * (height - 4 * margin),
    }));
    return { left: centre - shankWidth / 2, width: shankWidth, sites };
  });

  const siteSize = { width: Math.min(16, slot * 0.56), height: 16 };
  for (const { sites } of drawn) {
    for (const [index, a] of sites.entries()) {
      for (const b of sites.slice(index + 1)) {
        const room = Math.max(Math.abs(a.x - b.x), Math.abs(a.y - b.y)) - 2;
        siteSize.height = Math.min(siteSize.height, Math.max(3, room));
        if (a.x !== b.x) siteSize.width = Math.min(siteSize.width, Math.max(3, room), slot * 0.3);
      }
    }
  }
  siteSize.height = Math.min(siteSize.height, siteSize.width);
  return { shanks: drawn, siteSize };
}
