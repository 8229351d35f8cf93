const MAX_CORNERS = 64;

type Corner = { x: number; y: number };

const heightOver = (left: Corner, middle: Corner, right: Corner) =>
  middle.y - left.y - ((right.y - left.y) * (middle.x - left.x)) / (right.x - left.x);

/** The upper convex hull of points that come in order of `x`: enough to tell how far any of them lies above a line. */
export class Roof {
  private readonly corners: Corner[] = [];

  add(x: number, y: number): void {
    const { corners } = this;
    const corner = { x, y };
    while (corners.length >= 2 && heightOver(corners.at(-2)!, corners.at(-1)!, corner) <= 0) corners.pop();
    corners.push(corner);
    if (corners.length > MAX_CORNERS) this.dropFlattest();
  }

  raise(dy: number): void {
    for (const corner of this.corners) corner.y += dy;
  }

  /** Never less than the height of the highest point over the line. */
  heightOver(line: (x: number) => number): number {
    return Math.max(...this.corners.map(({ x, y }) => y - line(x)));
  }

  /** Its neighbours rise by as much as the corner stood out, so that the roof still covers it. */
  private dropFlattest(): void {
    const { corners } = this;
    const heights = corners
      .slice(1, -1)
      .map((corner, at) => heightOver(corners[at]!, corner, corners[at + 2]!));
    const least = Math.min(...heights);
    const at = heights.indexOf(least);
    corners.splice(at + 1, 1);
    for (const neighbour of corners.slice(at, at + 2)) neighbour.y += Math.max(0, least);
  }
}
