import { expect, it } from 'vitest';
import { loadSchema } from '../../../yang/compiler/load.js';
import { readerOf } from '../../support/read.js';

it("mirrors the configuration of OpenConfig's routing policy, under filters that name its module by prefix", async () => {
  const schema = loadSchema({
    modules: [{ name: 'openconfig-routing-policy' }, { name: 'ietf-routing-policy' }],
  });
  const keys = '<ip-prefix>2001:db8::/32</ip-prefix><masklength-range>32..48</masklength-range>';
  const inSet = (content) =>
    `<defined-sets><prefix-sets><prefix-set><name>own</name>${content}</prefix-set></prefix-sets></defined-sets>`;
  const set = inSet(
    `<config><name>own</name></config><prefixes><prefix>${keys}<config>${keys}</config></prefix></prefixes>`,
  );
  const data = `<routing-policy xmlns="http://openconfig.net/yang/routing-policy">${set}</routing-policy>`;
  const { get } = readerOf(schema, data, { view: 'operational' });
  expect(
    await get({ xpath: "/oc-rpol:routing-policy//prefix[ip-prefix='2001:db8::/32']", config: false }),
  ).toBe(
    `<routing-policy>${inSet(`<prefixes><prefix>${keys}<state>${keys}</state></prefix></prefixes>`)}</routing-policy>`,
  );
  expect(await get({ xpath: '/rt-pol:routing-policy' })).toBe('');
});
