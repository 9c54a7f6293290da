import { describe, expect, it } from 'vitest';
import { NC } from '../../support/client.js';
import { countTime } from '../../support/clock.js';
import { limitInput } from '../../support/limits.js';
import { box, done, item, named, nameIn, twoSessions } from '../model.js';

const get = (filter) => `<get><filter>${filter}</filter></get>`;
const select = (xpath) => `<get><filter type="xpath" select="${xpath}"/></get>`;
const edit = (config) => `<edit-config><target><running/></target><config>${config}</config></edit-config>`;
const x = (length) => 'x'.repeat(length);

describe('a request', () => {
  it.each([
    ['nesting', 40, 'malformed-message', (n) => get('<a>'.repeat(n - 3) + '</a>'.repeat(n - 3))],
    ['nameLength', 50, 'too-big', (n) => get(`<${x(n)}/>`)],
    ['nameLength', 50, 'too-big', (n) => get(`<a ${x(n)}=""/>`)],
    ['valueLength', 500, 'too-big', (n) => edit(named(x(n)))],
    ['valueLength', 500, 'too-big', (n) => edit(named(`${x(200)}<!---->${x(200)}<![CDATA[${x(n - 400)}]]>`))],
    ['valueLength', 500, 'too-big', (n) => get(`<a b="${x(n)}"/>`)],
    ['xpathLength', 100, 'too-big', (n) => select('/box'.padEnd(n))],
    ['filterElements', 20, 'too-big', (n) => get(`<a>${'<b/>'.repeat(n - 1)}</a>`)],
    ['regexSize', 300, 'invalid-value', (n) => select(`/box[re-match(name, '${x(n)}')]`)],
    [
      'regexSize',
      300,
      'invalid-value',
      (n) => select(`/box[re-match(name, 'a{100}(b{100}|c{${n - 200}})')]`),
    ],
  ])('passes with %s at its limit of %i, and gets %s just past it', async (key, limit, tag, request) => {
    const { a } = await twoSessions();
    limitInput({ [key]: limit });
    expect((await a.rpc(request(limit + 1))).errors).toMatchObject([{ tag }]);
    expect(await nameIn(a, 'running')).toBe('start');
    expect((await a.rpc(request(limit))).errors).toEqual([]);
  });

  it.each([
    ['a comment', `<!--${x(200_000)}`],
    ['a processing instruction', `<?a ${x(200_000)}`],
    ['a name', `<${x(200_000)}`],
    ['an attribute', `<a b="${x(200_000)}`],
    ['a value', `<a>${x(200_000)}`],
  ])('is no longer kept once %s that never ends has passed the limit', async (_, start) => {
    const { a } = await twoSessions();
    limitInput({ valueLength: 1000 });
    const { errors } = await a.request(`<rpc xmlns="${NC}" message-id="1"><get><filter>${start}`);
    expect(errors).toMatchObject([{ tag: 'too-big', message: expect.stringContaining('1000 characters') }]);
  });

  it('is refused an element with thousands of attributes', async () => {
    const { a } = await twoSessions();
    const attributes = Array.from({ length: 5000 }, (_, i) => ` a${i}=""`).join('');
    expect((await a.rpc(get(`<a${attributes}/>`))).errors).toMatchObject([{ tag: 'too-big' }]);
  });

  it.each([
    ['filterSteps', '/box/item[weight=1]'],
    ['predicateSteps', '/box[count(item[weight=1]) = 0]'],
  ])('is refused more work than %s', async (key, xpath) => {
    const { a } = await twoSessions();
    await done(a.edit('running', box(Array.from({ length: 300 }, (_, i) => item(i)).join(''))));
    expect((await a.get(xpath)).errors).toEqual([]);
    limitInput({ [key]: 200 });
    expect((await a.get(xpath)).errors).toMatchObject([
      { tag: 'resource-denied', message: expect.stringContaining('200 steps') },
    ]);
  });

  it('pays for compiling and running the patterns of its filter', async () => {
    const { a } = await twoSessions();
    await done(a.edit('running', named(x(100_000))));
    const many = Array(20).fill("re-match('', 'a{2000}')").join(' or ');
    limitInput({ predicateSteps: 100_000 });
    for (const test of [many, "re-match(name, '(x?){500}')"])
      expect((await a.get(`/box[${test}]`)).errors).toMatchObject([{ tag: 'resource-denied' }]);
  });

  it('gets as many errors as the limit, and the count of the rest', async () => {
    const { a } = await twoSessions();
    limitInput({ errors: 2 });
    const bad = Array.from({ length: 7 }, (_, i) => item(i, '<weight>heavy</weight>')).join('');
    expect((await a.edit('running', box(bad))).errors).toMatchObject([
      { tag: 'invalid-value' },
      { tag: 'invalid-value' },
      { message: 'There are 5 more errors.' },
    ]);
  });

  it.each([
    ['with an entity', '<!DOCTYPE rpc [<!ENTITY a "b">]>', ''],
    ['with nothing', '<!DOCTYPE rpc>', ''],
    ['within the request', '', '<!DOCTYPE rpc>'],
  ])('is refused a DOCTYPE %s', async (_, before, within) => {
    const { a } = await twoSessions();
    const { errors } = await a.request(`${before}<rpc xmlns="${NC}" message-id="1">${within}<get/></rpc>`);
    expect(errors).toMatchObject([{ message: expect.stringContaining('document type declarations') }]);
  });
});

it('refuses a large edit in a full heap, but still locks, and undoes a confirmed commit', async () => {
  const { a, b } = await twoSessions();
  const items = box(Array.from({ length: 20_000 }, (_, i) => item(i)).join(''));
  await done(a.edit('running', items));
  await done(a.edit('candidate', '<box xmlns="urn:test" nc:operation="delete"/>'));
  await done(a.commit('<confirmed/>'));
  limitInput({ heapPercent: -100 });
  countTime(0.1);
  expect((await b.edit('candidate', items)).errors).toMatchObject([{ tag: 'resource-denied' }]);
  await done(a.lock('running'));
  await done(a.rpc('<cancel-commit/>'));
  limitInput({ heapPercent: 70 });
  expect((await b.get('/box/item[id=19999]')).data.box.item).toEqual({ id: '19999' });
});

it('stores nothing more in a full heap, however small, but lets data be deleted', async () => {
  const { a } = await twoSessions();
  await done(a.edit('running', box(item(1) + item(2) + item(3))));
  limitInput({ heapPercent: -100 });
  countTime(0.1);
  for (const target of ['running', 'candidate'])
    expect((await a.edit(target, box(item(4)))).errors).toMatchObject([{ tag: 'resource-denied' }]);
  const remove = (id) => box(`<item nc:operation="delete"><id>${id}</id></item>`);
  await done(a.edit('running', remove(1)));
  await done(a.edit('candidate', remove(2)));
  await done(a.commit());
  limitInput({ heapPercent: 70 });
  expect((await a.get('/box/item')).data.box.item).toEqual({ id: '3' });
});
