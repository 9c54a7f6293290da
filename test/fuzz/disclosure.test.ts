import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatPath, pathOfSchema } from '../../yang/data/path.js';
import { deny } from '../server/access/nacm.js';
import { DS, NMDA } from '../support/client.js';
import { hide, serveSecrets } from '../support/disclosure.js';
import { seeded } from '../support/documents/generate.js';
import { ROUTES } from '../support/impact.js';
import { ACCEPT, ietf } from '../support/policy.js';
import { sized } from '../support/size.js';
import { DELETE, network, node, sr } from '../support/sr-xml.js';
import { PE } from '../support/tunnel-xml.js';
import { fuzz, seeds } from './support/fuzz.js';
import { explicitNodesBelow } from './support/oddities.js';

const RD = '<route-distinguisher>64999:1</route-distinguisher>';
const ALL_DEFAULTS =
  '<with-defaults xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults">report-all</with-defaults>';
const NOT_SCHEMAS = '/*[not(self::netconf-state | self::yang-library | self::modules-state)]';

const trace = (color) =>
  `<trace-route><context>peer-1</context><route><prefix>10.0.0.0/16</prefix>
     <next-hop>${PE}</next-hop>${color ? `<ext-community>color:00:${color}</ext-community>` : RD}</route></trace-route>`;

const compare = (source, target) =>
  `<compare xmlns="urn:ietf:params:xml:ns:yang:ietf-nmda-compare" xmlns:ds="${DS}">
     <source>ds:${source}</source><target>ds:${target}</target></compare>`;

const tryEdit = (config) =>
  `<edit-config><target><running/></target><test-option>test-only</test-option><config>${config}</config></edit-config>`;

const srPolicy = (members) => sr({ policies: [{ endpoint: PE, ...members }] });

const QUESTIONS = [
  `<get-data xmlns="${NMDA}"><datastore xmlns:ds="${DS}">ds:operational</datastore>
     <xpath-filter>${NOT_SCHEMAS}</xpath-filter><with-origin/></get-data>`,
  compare('startup', 'candidate'),
  '<get-commit><id>2</id></get-commit>',
  '<validate><source><candidate/></source></validate>',
  '<preview-commit><examples>2</examples></preview-commit>',
  '<simulate-failure><each-link/></simulate-failure>',
  '<simulate-failure><node>r2</node></simulate-failure>',
  `<select-tunnel><next-hop>${PE}</next-hop></select-tunnel>`,
  `<select-tunnel><next-hop>${PE}</next-hop>${RD}</select-tunnel>`,
  ...[0, 1001, 1003, 1006].map(trace),
  '<evaluate-route><context>peer-1</context><trace>true</trace><route><prefix>10.0.0.0/16</prefix></route></evaluate-route>',
  '<evaluate-route><policy>sub-2</policy><route><prefix>10.0.0.0/16</prefix></route></evaluate-route>',
  '<prove/>',
  '<equivalent/>',
  '<equivalent><context>peer-1</context><policy>sub-2</policy></equivalent>',
  '<search><context>peer-1</context><result>accept-route</result></search>',
  // Its answer is the whole address space, whose address the originator of a candidate path also has.
  '<search><context>peer-2</context><direction>export</direction><from>peer-1</from><within>0.0.0.0/0</within><result>reject-route</result></search>',
  ...[1, 2, 3].map((n) => `<get-context-routes><context>peer-${n}</context></get-context-routes>`),
];

/** Each is refused because of data that it does not hold. */
const CLASHES = [
  srPolicy({ color: 1001, [DELETE]: true }) + srPolicy({ color: 1002, name: 'sr-3' }),
  sr({ 'affinity-map': DELETE }) + network([node('r9', { 'router-id': '10.0.0.9', 'sid-index': 2 })], {}),
  network([node('r9')], { headend: 'r9' }, 'other-9'),
  ietf({ policies: { 'sub-1': [{ name: 'st-9', conditions: { 'call-policy': 'in-1' }, actions: ACCEPT }] } }),
].map(tryEdit);

/** Names, addresses and long numbers. Words and short numbers may also be derived from what can be read. */
function valuesIn(text: string) {
  const content = text.replace(/<[^>]*>|\d{4}-\d\d-\d\dT[\d:.]+Z/g, ' ');
  return new Set(content.match(/\b([a-z]+-?\d+|\d+(\.\d+){3}|2001:db8:\d|\d{4,})\b/g));
}

async function configurationSeenBy(client) {
  const replies = [];
  for (const source of ['startup', 'running', 'candidate'])
    replies.push(await client.getConfig(source, ALL_DEFAULTS));
  return replies.map(({ text }) => text).join();
}

/** The OpenConfig `config` leaves whose values no other leaf has, so that only their mirrors can give them away. */
function findMirrored(nodes) {
  const leaves = nodes.filter(({ schema }) => schema.type);
  return leaves.filter(
    ({ parent, value }) =>
      parent.schema.name === 'config' &&
      valuesIn(String(value)).size > 0 &&
      leaves.filter((other) => other.value === value).length === 1,
  );
}

/** A whole tree, an instance, every instance of a node, or a module. */
function ruleFor(random, nodes, mirrored) {
  const path = random.pick(random.pick([nodes, nodes, nodes, mirrored])).path();
  const { schema } = path.at(-1);
  return random.pick([
    hide(formatPath(path)),
    hide(formatPath(pathOfSchema(schema))),
    hide(formatPath(path.slice(0, random.pick([...path.keys()]) + 1))),
    deny('read', { 'module-name': schema.module.name }),
  ]);
}

/** The leaves, such as switches and metrics, that can be hidden while every name and value stays readable. */
function findValueless(nodes) {
  const isKey = (entry, name) => entry?.schema.keys?.some((key) => key.name === name);
  return nodes.filter(
    ({ schema, parent, value }) =>
      schema.kind === 'leaf' &&
      valuesIn(String(value?.name ?? value)).size === 0 &&
      !isKey(parent, schema.name) &&
      !isKey(parent.parent, schema.name),
  );
}

/**
 * Nine in ten random sets of rules hide a value. So that the other outcome is common whatever the seed, every
 * fourth set is made to hide none.
 */
function generateRules(nodes, mirrored) {
  const valueless = findValueless(nodes);
  const sparingRule = (random) => hide(formatPath(random.pick(valueless).path()));
  let count = 0;
  return fc.array(seeds, { minLength: 1, maxLength: 3 }).map((chosen) => {
    const isSparing = count++ % 4 === 0;
    return chosen.map((seed) =>
      isSparing ? sparingRule(seeded(seed)) : ruleFor(seeded(seed), nodes, mirrored),
    );
  });
}

it('shows no name or value that a user cannot read in any state, reply, error or notification', async () => {
  const { server, admin, ann, root, restrict, replay } = await serveSecrets();
  const nodes = explicitNodesBelow(root);
  const mirrored = findMirrored(nodes);
  expect(mirrored).not.toEqual([]);
  const configured = valuesIn(await configurationSeenBy(admin));
  for (const question of CLASHES) expect((await admin.rpc(question)).errors, question).not.toEqual([]);
  const unknown = [];
  for (const question of QUESTIONS)
    unknown.push(...(await admin.rpc(question)).errors.filter(({ tag }) => /element/.test(tag)));
  expect(unknown).toEqual([]);

  await fuzz(generateRules(nodes, mirrored), {
    runs: sized({ quick: 16, full: 34 }),
    async attempt(rules) {
      await restrict(...rules);
      const known = valuesIn((await configurationSeenBy(ann)) + JSON.stringify(ROUTES));
      const hidden = new Set([...configured].filter((value) => !known.has(value)));
      const answers = [['', JSON.stringify(await replay(ann))]];
      for (const question of [...QUESTIONS, ...CLASHES])
        answers.push([question, (await ann.rpc(question)).text]);
      for (const [question, answer] of answers) {
        const asked = valuesIn(question);
        const leaked = [...valuesIn(answer)].filter((value) => hidden.has(value) && !asked.has(value));
        const lines = answer.split('\n').filter((line) => leaked.some((value) => line.includes(value)));
        expect(leaked, `${question}\n${lines.join('\n')}`).toEqual([]);
      }
      expect(server.logged('internal error')).toEqual([]);
      return hidden.size > 0;
    },
  });
});
