import { describe, expect, it } from 'vitest';
import { DS } from '../../support/client.js';
import { compact } from '../../support/read.js';
import { serve } from '../../support/server.js';

const yang = `identity colour; identity red { base colour; }
  container box {
    leaf size { type uint8; default 1; }
    leaf colour { type identityref { base colour; } }
    list rule { key "name n"; ordered-by user; leaf name { type string; } leaf n { type uint8; } leaf note { type string; } }
    leaf load { config false; type uint8; }
  }`;
const meter = {
  name: 'meter',
  modules: [],
  *prepare() {},
  providers: [{ parent: '/test:box', children: ['load'], read: () => ({ load: 7 }) }],
};
const rule = (name, rest = '') => `<rule><name>${name}</name><n>1</n>${rest}</rule>`;
const box = (content) => `<box xmlns="urn:test" nc:operation="replace">${content}</box>`;

async function comparing(running, candidate) {
  const client = await (await serve({ yang, applications: [meter] })).connect();
  expect(await client.edit('running', box(running))).toMatchObject({ ok: true });
  expect(await client.edit('candidate', box(candidate))).toMatchObject({ ok: true });
  return (source, target, parameters = '') =>
    client.rpc(
      `<compare xmlns="urn:ietf:params:xml:ns:yang:ietf-nmda-compare" xmlns:ds="${DS}">
         <source>ds:${source}</source><target>ds:${target}</target>${parameters}</compare>`,
    );
}

function editsIn({ text, errors }) {
  expect(errors).toEqual([]);
  return Array.from(
    compact(text).matchAll(/<edit><edit-id>\d+<\/edit-id>(.*?)<\/edit>/g),
    ([, edit]) => edit,
  );
}

const edit = (operation, target, rest) =>
  `<operation>${operation}</operation><target>/test:box/${target}</target>${rest}`;

describe('<compare>', () => {
  it('gives the patch from the source to the target, with the values of both', async () => {
    const compare = await comparing(`<size>2</size>${rule('a/b, c')}`, '<size>3</size><colour>red</colour>');
    expect(editsIn(await compare('running', 'candidate'))).toEqual([
      edit('delete', 'rule=a%2Fb%2C%20c,1', `<source-value>${rule('a/b, c')}</source-value>`),
      edit('replace', 'size', '<value><size>3</size></value><source-value><size>2</size></source-value>'),
      edit('create', 'colour', '<value><colour>t:red</colour></value>'),
    ]);
  });

  it('says where the entries of a user-ordered list go', async () => {
    const compare = await comparing(
      rule('a') + rule('b') + rule('c'),
      rule('c', '<note>x</note>') + rule('a') + rule('d') + rule('b'),
    );
    expect(editsIn(await compare('running', 'candidate'))).toEqual([
      edit('move', 'rule=c,1', '<where>first</where>'),
      edit('create', 'rule=c,1/note', '<value><note>x</note></value>'),
      edit(
        'insert',
        'rule=d,1',
        `<point>/test:box/rule=a,1</point><where>after</where><value>${rule('d')}</value>`,
      ),
    ]);
  });

  it('counts neither the defaults in use nor, without <all>, state as a difference from <operational>', async () => {
    const compare = await comparing(rule('a'), '');
    expect(editsIn(await compare('intended', 'operational'))).toEqual([]);
    expect(
      editsIn(await compare('intended', 'operational', '<all/><xpath-filter>/box</xpath-filter>')),
    ).toEqual([edit('create', 'load', '<value><load>7</load></value>')]);
  });

  it('reports origins if asked to', async () => {
    const compare = await comparing(rule('a'), '<size>5</size>');
    const [removed, resized] = editsIn(await compare('operational', 'candidate', '<report-origin/>'));
    expect(removed).toContain('<source-value><rule or:origin="or:intended">');
    expect(resized).toContain(
      '<value><size>5</size></value><source-value><size or:origin="or:default">1</size>',
    );
  });

  it('tells a filter that matches nothing from one that finds no difference', async () => {
    const compare = await comparing(rule('a'), `<size>5</size>${rule('a')}`);
    const filtered = async (name) =>
      (await compare('running', 'candidate', `<subtree-filter><box>${rule(name)}</box></subtree-filter>`))
        .body;
    expect(await filtered('z')).toEqual({ 'no-matches': '' });
    expect(await filtered('a')).toEqual({
      differences: { 'yang-patch': { 'patch-id': 'running to candidate' } },
    });
  });

  it('reads an identity in an XPath filter by the prefixes of the request', async () => {
    const compare = await comparing('', '<colour>red</colour>');
    const filter = `<xpath-filter xmlns:x="urn:test">/x:box[x:colour = 'x:red']</xpath-filter>`;
    expect(editsIn(await compare('running', 'candidate', filter))).toHaveLength(1);
  });

  it.each(['startup', 'dynamic'])('refuses the datastore %s, which the server lacks', async (name) => {
    const compare = await comparing('', '');
    expect((await compare('running', name)).errors).toMatchObject([{ tag: 'invalid-value' }]);
  });
});
