export interface Point {
  x: number;
  y: number;
}

/** By its centre. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

/** Twice the area of the triangle; its sign tells on which side of the line `point` lies. */
function side(from: Point, to: Point, point: Point): number {
  return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
}

/** Segments that only share an end do not cross. */
export function crosses(a: Point, b: Point, c: Point, d: Point): boolean {
  return side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
}

/** How far apart two boxes are along the axis that parts them best; negative if they overlap. */
export function gapBetween(a: Box, b: Box): number {
  return Math.max(
    Math.abs(a.x - b.x) - (a.width + b.width) / 2,
    Math.abs(a.y - b.y) - (a.height + b.height) / 2,
  );
}

/** The same for a box and a segment. */
export function gapToSegment(box: Box, from: Point, to: Point): number {
  const [dx, dy] = [Math.abs(to.x - from.x), Math.abs(to.y - from.y)];
  return Math.max(
    Math.abs(box.x - (from.x + to.x) / 2) - (box.width + dx) / 2,
    Math.abs(box.y - (from.y + to.y) / 2) - (box.height + dy) / 2,
    (Math.abs(side(from, to, box)) - (box.width * dy + box.height * dx) / 2) / (distance(from, to) || 1),
  );
}

/** The smallest box around them all. */
export function boundsOf(boxes: readonly Box[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width, height } of boxes) {
    [left, right] = [Math.min(left, x - width / 2), Math.max(right, x + width / 2)];
    [top, bottom] = [Math.min(top, y - height / 2), Math.max(bottom, y + height / 2)];
  }
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

/** Moves boxes until none is nearer than `gap` to another. */
export function separate(boxes: readonly Box[], gap: number): void {
  for (let round = 1; pushApart(boxes, gap); round++) {
    // A crowd that pushing does not resolve gets more room.
    if (round % 20 === 0) for (const box of boxes) [box.x, box.y] = [box.x * 1.1, box.y * 1.1];
  }
}

function pushApart(boxes: readonly Box[], gap: number): boolean {
  let moved = false;
  for (const a of boxes) {
    for (const b of boxes) {
      if (a === b) break;
      if (gapBetween(a, b) >= gap) continue;
      const acrossX = (a.width + b.width) / 2 + gap - Math.abs(a.x - b.x);
      const acrossY = (a.height + b.height) / 2 + gap - Math.abs(a.y - b.y);
      const axis = acrossX < acrossY ? 'x' : 'y';
      const push = (Math.min(acrossX, acrossY) / 2 + 1) * (a[axis] < b[axis] ? -1 : 1);
      a[axis] += push;
      b[axis] -= push;
      moved = true;
    }
  }
  return moved;
}
