// RFC 6241 §6.1 and §8.9: a filter that selects nothing is no error.
import { expect, it } from 'vitest';
import { DS, NMDA } from '../support/client.js';
import { emit, nextEvent, outcome, serveSite, subscribe } from './access/nacm.js';

const DECLARED = 'xmlns:u="urn:unknown" xmlns:t="urn:test"';
const NOTHING = [
  '/nosuch',
  '//nosuch',
  '/t:site/nosuch[a = 1]/b',
  '/u:site',
  '/t:site/u:*',
  '/t:site[u:name]',
  '/t:alarm',
];
const filter = (xpath) => `<filter ${DECLARED} type="xpath" select="${xpath}"/>`;
const nmdaFilter = (xpath) => `<xpath-filter ${DECLARED}>${xpath}</xpath-filter>`;
const compare = (parameter) =>
  `<compare xmlns:ds="${DS}"><source>ds:running</source><target>ds:candidate</target>${parameter}</compare>`;

it('a filter with unknown names or namespaces gives empty data in every read', async () => {
  const { admin } = await serveSite();
  for (const xpath of NOTHING) {
    expect((await admin.rpc(`<get>${filter(xpath)}</get>`)).text, xpath).toContain('<data/>');
    expect((await admin.getConfig('running', filter(xpath))).text, xpath).toContain('<data/>');
    expect((await admin.getData('operational', nmdaFilter(xpath))).text, xpath).toContain(
      `<data xmlns="${NMDA}"/>`,
    );
    expect((await admin.rpc(compare(nmdaFilter(xpath)))).text, xpath).toContain('<no-matches');
  }
  for (const subtree of [
    '<nosuch/>',
    '<site xmlns="urn:unknown"/>',
    '<site xmlns="urn:test"><nosuch>1</nosuch></site>',
  ])
    expect((await admin.rpc(`<get><filter>${subtree}</filter></get>`)).text, subtree).toContain('<data/>');
  expect((await admin.getData('running', nmdaFilter('/u:site | /t:site/t:name'))).data).toEqual({
    site: { name: 'hq' },
  });
});

it('a subscription with them gets what the rest of its filter selects', async () => {
  const { admin, ann } = await serveSite();
  expect(await outcome(subscribe(ann, filter('/nosuch | /u:alarm | /t:alarm[level = 2]')))).toBe('ok');
  for (const level of [1, 2]) await emit(admin, 'test:alarm', { level });
  expect(await nextEvent(ann)).toEqual({ alarm: { level: '2' } });
});

it('bad syntax and an undeclared prefix are errors', async () => {
  const { admin } = await serveSite();
  for (const xpath of ['/site[', '/x:site', 'nosuch()', '']) {
    expect(await outcome(admin.rpc(`<get>${filter(xpath)}</get>`)), xpath).toBe('invalid-value');
    expect(await outcome(admin.getData('running', nmdaFilter(xpath))), xpath).toBe('invalid-value');
    expect(await outcome(subscribe(admin, filter(xpath))), xpath).toBe('invalid-value');
  }
});
