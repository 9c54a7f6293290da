import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { attribute, bgp4mp, bytes, entry, mandatory, nlri, peerTable, rib, update } from '../support/mrt.js';

const POLICY = `<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
  <defined-sets><prefix-sets><prefix-set><name>ten</name><mode>ipv4</mode><prefixes><prefix-list>
    <ip-prefix>10.0.0.0/8</ip-prefix><mask-length-lower>8</mask-length-lower><mask-length-upper>8</mask-length-upper>
  </prefix-list></prefixes></prefix-set></prefix-sets></defined-sets>
  <policy-definitions><policy-definition><name>in</name><statements><statement><name>1</name>
    <conditions><match-prefix-set><prefix-set>ten</prefix-set></match-prefix-set></conditions>
    <actions><set-route-preference>7</set-route-preference><policy-result>accept-route</policy-result></actions>
  </statement></statements></policy-definition></policy-definitions>
</routing-policy>`;

function evaluate(input, ...flags) {
  const cwd = scratch({ 'policy.xml': POLICY });
  return signalbox(['evaluate', 'policy.xml', '--policy', 'in', '--routes', '-', ...flags], { cwd, input });
}

it('reads a compressed dump from standard input, and shows what it dropped beside the counts', () => {
  const file = bytes(
    peerTable(['192.0.2.1', 64500]),
    rib(2, nlri('10.0.0.0/8'), entry({}, mandatory())),
    rib(2, nlri('11.0.0.0/8'), entry({}, mandatory(), attribute(8, [1]))),
  );
  const { status, stdout, stderr } = evaluate(gzipSync(file), '--json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    routes: 1,
    'table-warnings': [{ cause: 'malformed-communities', count: 1 }],
  });
  expect(stderr).toContain('1 route was dropped for a malformed COMMUNITIES attribute');
});

it('finds the bzip2 thread in the bundle', () => {
  // Node cannot write bzip2. This is the line 10.0.0.0/8.
  const file = Buffer.from('QlpoOTFBWSZTWb/WCAcAAATYAAAQAAHgQCAAMMAGmjyiSJg+LuSKcKEhf6wQDg==', 'base64');
  expect(JSON.parse(evaluate(file, '--json').stdout)).toMatchObject({ routes: 1 });
});

it('takes the routes that one evaluation accepted, as it changed them, into the next', () => {
  const updates = bgp4mp(
    update({ attributes: mandatory(), announced: [...nlri('10.0.0.0/8'), ...nlri('11.0.0.0/8')] }),
  );
  const { stdout, stderr } = evaluate(evaluate(updates, '--each', '--json').stdout, '--each', '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    modified: false,
    route: { prefix: '10.0.0.0/8', preference: 7 },
  });
  expect(stderr).toContain('1 route was left out as rejected');
});

const announcement = (at, path) =>
  `BGP4MP|1|A|192.0.2.1|64500|10.0.${at}.0/24|${path}|IGP|192.0.2.1|0|0||NAG||\n`;
const malformed = (count) => Array.from({ length: count }, (_, at) => announcement(at + 1, 'x')).join('');
const WITHDRAWAL = 'BGP4MP|1|W|192.0.2.1|64500|10.0.0.0/24\n';

it.each([
  ['all', malformed(2) + WITHDRAWAL, 'The file ends without any route. 2 routes were dropped'],
  [
    'nearly all',
    announcement(0, '64500') + malformed(100),
    'Nearly all the routes of the file are malformed.',
  ],
])('refuses a file in which %s routes are malformed', (_, file, reason) => {
  expect(evaluate(file)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(reason) });
});

it('warns that updates have left no route', () => {
  const { status, stdout } = evaluate(announcement(0, '64500') + WITHDRAWAL, '--json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    routes: 0,
    warnings: ['The file leaves no route, so nothing was evaluated.'],
  });
});
