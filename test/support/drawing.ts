// Reads a drawing back with a strict XML parser.
import { childElements, parseElement, textOf } from '../../yang/xml/element.js';

function shapeOf(element) {
  const attributes = Object.fromEntries(element.attributes.map(({ name, value }) => [name, value]));
  return {
    ...attributes,
    tag: element.name,
    text: textOf(element),
    children: childElements(element).map(shapeOf),
  };
}

const withDescendants = (shape) => [shape, ...shape.children.flatMap(withDescendants)];
const child = (shape, tag) => shape.children.findLast((each) => each.tag === tag);

export function readDrawing(svg) {
  const shapes = withDescendants(shapeOf(parseElement(svg)));
  const ofClass = (name) => shapes.filter((shape) => shape.class?.split(' ').includes(name));
  const labels = ofClass('node').flatMap((node) => {
    const { x, y, width, height } = child(node, 'rect') ?? {};
    const name = node.children.find(({ tag }) => tag === 'text')?.text;
    return name
      ? { name, class: node.class, left: +x, top: +y, right: +x + +width, bottom: +y + +height }
      : [];
  });
  const lines = [...ofClass('link'), ...ofClass('path')].map((group) => {
    const { x1, y1, x2, y2, stroke } = child(group, 'line');
    return {
      class: group.class,
      about: child(group, 'title').text,
      stroke,
      from: [+x1, +y1],
      to: [+x2, +y2],
    };
  });
  const texts = shapes.filter(({ tag }) => tag === 'text').map(({ text }) => text);
  return { shapes, nodes: ofClass('node'), labels, lines, texts };
}

export function collisions(labels) {
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  return labels.flatMap((a, at) =>
    labels.slice(0, at).flatMap((b) => (overlap(a, b) ? `${a.name} ${b.name}` : [])),
  );
}
