import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { collisions, readDrawing } from '../support/drawing.js';
import { program, reference, run } from './support/outside.js';

const NETWORKS = [
  ['Abilene.graph', '0_New_York', 11, 28],
  ['Cogentco.graph', '0', 197, 490],
  ['Geant2012.graph', '0_NL', 40, 122],
  ['Kdl.graphml', 'Rolla', 754, 899],
  ['caida-as7018.json', 'Muncie', 594, 1674],
  ['rf1239.graph', '0', 315, 1944],
  ['rf1755.graph', 'Vienna,+Austria241', 87, 322],
] as const;

const imported = (file, headend) =>
  signalbox(['topology', reference('data/topologies', file), '--headend', headend]).stdout;

it('knows every reference topology', () => {
  expect(readdirSync(reference('data/topologies')).sort()).toEqual(NETWORKS.map(([file]) => file));
});

it.each(NETWORKS)('imports all of %s as valid configuration', (file, headend, nodes, links) => {
  const input = imported(file, headend);
  expect([input.match(/<node-id>/g)?.length, input.match(/<link-id>/g)?.length]).toEqual([nodes, links]);
  expect(signalbox(['validate', '-'], { input })).toMatchObject({ status: 0, stderr: '' });
});

it('draws GEANT with every name clear of the others and of links that pass by', async () => {
  const cwd = scratch();
  signalbox(['paths', '-', '--svg', 'geant.svg'], { cwd, input: imported('Geant2012.graph', '0_NL') });
  const { labels, lines } = readDrawing(readFileSync(join(cwd, 'geant.svg'), 'utf8'));
  expect([labels.length, lines.length]).toEqual([40, 61]);
  expect(collisions(labels)).toEqual([]);
  for (const { from, to, about } of lines) {
    const points = Array.from({ length: 101 }, (_, step) =>
      from.map((start, axis) => start + ((to[axis] - start) * step) / 100),
    );
    const touched = labels.filter(({ left, right, top, bottom }) =>
      points.some(([x, y]) => x > left && x < right && y > top && y < bottom),
    );
    expect(touched, about).toHaveLength(2);
  }
  const rendered = await run(program('rsvg-convert', 'librsvg2-bin'), ['geant.svg', '-o', 'geant.png'], {
    cwd,
  });
  expect(rendered).toMatchObject({ status: 0, stderr: '' });
});
