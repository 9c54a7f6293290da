import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';

const GRAPH = JSON.stringify({
  nodes: [
    { id: 1, name: 'New York' },
    { id: 2, name: 'R&D <lab>' },
  ],
  links: [
    { source: 1, target: 2, delay: 2 },
    { source: 1, target: 2, delay: 3, weight: 7 },
  ],
});

it.each([
  ['XML', [], '<latency xmlns="urn:signalbox:signalbox-sr">2000</latency>'],
  ['JSON', ['--json'], '"signalbox-sr:latency": 2000'],
])('prints %s that is valid, and its notes apart from that', (_, flags, latency) => {
  const { status, stdout, stderr } = signalbox(
    ['topology', '-', '--headend', 'New York', '--delay-unit', 'ms', ...flags],
    { input: GRAPH },
  );
  expect(status).toBe(0);
  expect(stdout).toContain(latency);
  expect(stderr).toContain('Imported 2 nodes and 2 links, with the headend "New_York".');
  expect(signalbox(['validate', '-'], { input: stdout })).toMatchObject({ status: 0, stderr: '' });
});

it('refuses a bad file with its line, and prints no configuration', () => {
  const cwd = scratch({ 'net.graph': 'NODES 1\na 0 0\nEDGES 1\ne 0 1 1 1 1\n' });
  expect(signalbox(['topology', 'net.graph', '--headend', 'a'], { cwd })).toEqual({
    status: 1,
    stdout: '',
    stderr: 'net.graph:4:1: The dest "1" is not a node\'s row, from 0 to 0.\n',
  });
});

it('takes a missing headend for wrong usage', () => {
  expect(signalbox(['topology', '-'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--headend'),
  });
});
