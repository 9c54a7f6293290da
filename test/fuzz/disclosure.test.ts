import { expect, it } from 'vitest';
import { xmlPath } from '../../yang/xml/path.js';
import { deny, group, nacm, ruleList } from '../server/access/nacm.js';
import { seeded } from '../support/documents/generate.js';
import { BASE, LEAK } from '../support/impact.js';
import { linkState } from '../support/sr-xml.js';
import { DOWN, tunnels } from '../support/tunnel-xml.js';
import { fuzz, seeds } from './support/fuzz.js';
import { INTERLOCKS, TRANSPORT } from './support/network.js';
import { explicitNodesBelow } from './support/oddities.js';
import { routingServer } from './support/routing-server.js';

const RD = '<route-distinguisher>64999:1</route-distinguisher>';

const trace = (color) =>
  `<trace-route><context>peer</context><route><prefix>10.0.0.0/16</prefix>
     <next-hop>10.0.0.4</next-hop>${color ? `<ext-community>color:00:${color}</ext-community>` : RD}</route></trace-route>`;

const QUESTIONS = [
  '<preview-commit/>',
  '<simulate-failure><each-link/></simulate-failure>',
  '<simulate-failure><node>r2</node><node>r3</node></simulate-failure>',
  '<select-tunnel><next-hop>10.0.0.4</next-hop></select-tunnel>',
  `<select-tunnel><next-hop>10.0.0.4</next-hop>${RD}</select-tunnel>`,
  ...[0, 1, 2].map(trace),
];

const NO_CANDIDATES = `<routing><segment-routing><sr-policy><policies><policy><color>1</color>
  <endpoint>10.0.0.4</endpoint><candidate-paths nc:operation="delete"/></policy></policies></sr-policy>
  </segment-routing></routing>`;

const CHANGES = LEAK + tunnels({ t1: DOWN }) + linkState('r1-r2', false) + NO_CANDIDATES;

/** Names, addresses and local labels. Words and other numbers may also be derived from what can be read. */
const namesIn = (text: string) => new Set(text.match(/\b([a-z]+-?\d+|\d+(\.\d+){3}|15\d{3})\b/g));

it('answers questions about impact and tunnels without a name that the user cannot read', async () => {
  const { server, admin, root } = await routingServer(BASE + TRANSPORT + INTERLOCKS);
  const ann = await server.connectAs('ann');
  const nodes = explicitNodesBelow(root);
  // The names of nodes are the schema's, which anyone may read.
  const configured = namesIn((await admin.getConfig('running')).text.replace(/<[^>]*>/g, ' '));

  const rules = seeds.map(seeded).map((random) => {
    const { text, namespaces } = xmlPath(random.pick(nodes).path());
    const declarations = Array.from(namespaces, ([prefix, uri]) => ` xmlns:${prefix}="${uri}"`).join('');
    return ruleList('main', 'staff', [deny('read', { path: text })]).replace('<path', `$&${declarations}`);
  });

  await fuzz(rules, {
    runs: 20,
    async attempt(rule) {
      await admin.must('<discard-changes/>');
      expect((await admin.edit('running', nacm(group('staff', 'ann') + rule))).errors).toEqual([]);
      expect((await admin.edit('candidate', CHANGES)).errors).toEqual([]);
      const readable = (
        await ann.get(
          '/*[not(self::netconf-state | self::yang-library | self::modules-state | self::commits)]',
        )
      ).text;
      const replies = [];
      for (const question of QUESTIONS) replies.push(await ann.rpc(question));
      for (const [index, { text }] of replies.entries()) {
        const known = namesIn(readable + QUESTIONS[index]);
        const leaked = [...namesIn(text)].filter((name) => configured.has(name) && !known.has(name));
        expect(leaked, text).toEqual([]);
      }
      expect(server.logged('internal error')).toEqual([]);
      return replies.every(({ errors }) => errors.length === 0);
    },
  });
});
