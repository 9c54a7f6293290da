import { describe, expect, it } from 'vitest';
import { NC, NMDA } from '../../support/client.js';
import { serve } from '../../support/server.js';
import { box, done, item, named, serveBox, tagsOf, twoSessions } from '../model.js';

const WITH_DEFAULTS = 'urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults';
const ORIGIN = 'urn:ietf:params:xml:ns:yang:ietf-origin';

/** A lamp with a configured name, a default colour and a state. */
async function lamp() {
  const yang = `container lamp { leaf name { type string; } leaf colour { type string; default white; }
                                 leaf lit { config false; type boolean; } }`;
  const providers = [{ parent: '/test:lamp', children: ['lit'], read: () => ({ lit: true }) }];
  const server = await serve({
    yang,
    applications: [{ name: 'lamp', modules: [], *prepare() {}, providers }],
  });
  const client = await server.connect();
  await done(client.edit('running', '<lamp xmlns="urn:test"><name>desk</name></lamp>'));
  return client;
}

describe('a reply with data', () => {
  it('is indented, with no prefix on an element and no padding in a value', async () => {
    const client = await (await serveBox()).connect();
    await done(client.edit('running', box(item('x'))));
    const { text } = await client.request(
      `<rpc xmlns="${NC}" message-id="7"><get-config><source><running/></source></get-config></rpc>`,
    );
    expect(text.split('\n')).toEqual([
      '<?xml version="1.0" encoding="UTF-8"?>',
      `<rpc-reply xmlns="${NC}" message-id="7">`,
      '  <data>',
      '    <box xmlns="urn:test">',
      '      <item>',
      '        <id>x</id>',
      '      </item>',
      '    </box>',
      '  </data>',
      '</rpc-reply>',
      '',
    ]);
  });

  it('has a data element even when nothing is selected', async () => {
    const client = await (await serveBox()).connect();
    expect((await client.getConfig('running')).text).toContain('<data/>');
    expect((await client.rpc('<get><filter/></get>')).text).toContain('<data/>');
    expect((await client.getData('running')).text).toContain(`<data xmlns="${NMDA}"/>`);
  });

  it('is the same text for the same content, however it was written and wherever it is', async () => {
    const { server, a } = await twoSessions();
    const textOf = async (client, source) => /<data>.*/s.exec((await client.getConfig(source)).text)[0];
    await done(a.edit('running', box('<size>1</size><colour xmlns:x="urn:test">x:red</colour>')));
    await done(
      a.edit(
        'candidate',
        box('<colour>red</colour><size>+01</size><name>start</name>'),
        '<default-operation>replace</default-operation>',
      ),
    );
    const first = await textOf(a, 'running');
    expect(await textOf(a, 'candidate')).toBe(first);
    await server.restart();
    expect(await textOf(await server.connect(), 'running')).toBe(first);
  });
});

describe('get and get-config', () => {
  it('differ by the state', async () => {
    const client = await lamp();
    expect((await client.get('/lamp')).data).toEqual({ lamp: { name: 'desk', lit: 'true' } });
    expect((await client.getConfig('running')).data).toEqual({ lamp: { name: 'desk' } });
  });

  it.each([
    `<filter>${box(item('y'))}</filter>`,
    `<filter type="subtree">${box(item('y'))}</filter>`,
    `<filter nc:type="xpath" xmlns:p="urn:test" nc:select="/p:box/p:item[p:id='y']"/>`,
  ])('select with %s', async (filter) => {
    const { a } = await twoSessions();
    await done(a.edit('running', box(item('x') + item('y'))));
    expect((await a.getConfig('running', filter)).data).toEqual({ box: { item: { id: 'y' } } });
    expect((await a.rpc(`<get>${filter}</get>`)).data).toEqual({ box: { item: { id: 'y' } } });
  });

  it.each([
    ['<filter type="regex"/>', 'bad-attribute'],
    ['<filter type="xpath"/>', 'missing-attribute'],
    ['<filter select="/box"/>', 'unknown-attribute'],
    ['<filter depth="1"/>', 'unknown-attribute'],
    [`<filter type="xpath" select="/box">${named('x')}</filter>`, 'bad-element'],
    ['<filter type="xpath" select="/box["/>', 'invalid-value'],
    ['<filter type="xpath" select="count(/box)"/>', 'invalid-value'],
  ])('refuse %s', async (filter, tag) => {
    const { a } = await twoSessions();
    expect(await tagsOf(a.getConfig('running', filter))).toEqual([tag]);
  });

  it.each([
    ['explicit', '5', undefined],
    ['trim', undefined, undefined],
    ['report-all', '5', '5'],
    ['report-all-tagged', '5', '5'],
  ])('follow with-defaults %s', async (mode, written, unwritten) => {
    const { a } = await twoSessions();
    await done(a.edit('candidate', box('<size>5</size>')));
    const parameter = `<with-defaults xmlns="${WITH_DEFAULTS}">${mode}</with-defaults>`;
    expect((await a.getConfig('candidate', parameter)).data.box.size).toBe(written);
    const reply = await a.rpc(`<get><filter>${box('')}</filter>${parameter}</get>`);
    expect(reply.data.box.size).toBe(unwritten);
    expect(reply.text.includes(':default="true"')).toBe(mode === 'report-all-tagged');
  });
});

describe('get-data', () => {
  const LAMP = '<subtree-filter><lamp xmlns="urn:test"/></subtree-filter>';
  const origin = (name, identity) => `<${name} xmlns:o="${ORIGIN}">o:${identity}</${name}>`;

  it('reads each datastore', async () => {
    const { a } = await twoSessions({ boot: 'startup' });
    await done(a.edit('candidate', named('draft')));
    const names = [];
    for (const name of ['running', 'candidate', 'startup', 'intended', 'operational']) {
      names.push((await a.getData(name)).data.box?.name);
    }
    expect(names).toEqual(['start', 'draft', undefined, 'start', 'start']);
  });

  it.each([
    [LAMP, { name: 'desk', colour: 'white', lit: 'true' }],
    ['<xpath-filter xmlns:p="urn:test">/p:lamp/p:lit</xpath-filter>', { lit: 'true' }],
    [`${LAMP}<config-filter>true</config-filter>`, { name: 'desk', colour: 'white' }],
    [`${LAMP}<config-filter>false</config-filter>`, { lit: 'true' }],
    [`${LAMP}<max-depth>1</max-depth>`, ''],
    [
      `${LAMP}<max-depth>unbounded</max-depth><with-defaults>trim</with-defaults>`,
      { name: 'desk', lit: 'true' },
    ],
    [LAMP + origin('origin-filter', 'default'), { colour: 'white', lit: 'true' }],
    [LAMP + origin('negated-origin-filter', 'default'), { name: 'desk', lit: 'true' }],
  ])('of operational follows %s', async (parameters, expected) => {
    expect((await (await lamp()).getData('operational', parameters)).data).toEqual({ lamp: expected });
  });

  it('shows origins only when asked', async () => {
    const client = await lamp();
    expect((await client.getData('operational', `${LAMP}<with-origin/>`)).text).toMatch(
      /<colour [^>]*or:origin="or:default"/,
    );
    expect((await client.getData('operational', LAMP)).text).not.toContain('origin');
  });

  it.each([
    ['running', '<with-origin/>', 'invalid-value'],
    ['running', origin('origin-filter', 'default'), 'invalid-value'],
    [
      'operational',
      origin('origin-filter', 'default') + origin('negated-origin-filter', 'system'),
      'bad-element',
    ],
    ['operational', `${LAMP}<xpath-filter>/lamp</xpath-filter>`, 'bad-element'],
    ['operational', '<subtree-filter type="xpath"/>', 'unknown-attribute'],
    ['operational', '<max-depth>0</max-depth>', 'invalid-value'],
    ['conventional', '', 'invalid-value'],
  ])('of %s refuses %j', async (datastore, parameters, tag) => {
    expect(await tagsOf((await lamp()).getData(datastore, parameters))).toEqual([tag]);
  });
});

describe("a filter within the client's own", () => {
  it.each([
    '<filter type="subtree"><lamp><lit/></lamp></filter>',
    '<filter type="xpath" select="/lamp/lit"/>',
  ])('is unwrapped: %s', async (inner) => {
    const { data } = await (await lamp()).must(`<get><nc:filter type="subtree">${inner}</nc:filter></get>`);
    expect(data).toEqual({ lamp: { lit: 'true' } });
  });
});
