import type { SampleRange } from "@rigdeck/protocol";

/** The same numbers in as few ranges as can be, in order. */
export function united(ranges: readonly SampleRange[]): SampleRange[] {
  const result: SampleRange[] = [];
  for (const [from, to] of ranges.filter(([from, to]) => from < to).sort((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else result.push([from, to]);
  }
  return result;
}

/** What lies from 0 to before `end` and in none of the ranges. */
export function holesIn(ranges: readonly SampleRange[], end: number): SampleRange[] {
  const edges = [0, ...united(ranges).flat(), end].map((edge) => Math.min(edge, end));
  return united(edges.flatMap((edge, at): SampleRange[] => (at % 2 === 0 ? [[edge, edges[at + 1]!]] : [])));
}
