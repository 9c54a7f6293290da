import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../support/cli.js';
import { DS, NC } from '../support/client.js';
import { serve } from '../support/server.js';
import { program, run } from './support/outside.js';

it('gives a reply to <compare> that yanglint accepts', async () => {
  const yang = 'leaf size { type uint8; } leaf-list step { type string; ordered-by user; }';
  const client = await (await serve({ yang })).connect();
  const config = (size, steps) =>
    `<size>${size}</size>${[...steps].map((step) => `<step>${step}</step>`).join('')}`;
  await client.edit('running', config(1, 'abcx'));
  await client.edit('candidate', config(2, 'cadb'), '<default-operation>replace</default-operation>');
  const request = `<rpc xmlns="${NC}" message-id="1">
    <compare xmlns="urn:ietf:params:xml:ns:yang:ietf-nmda-compare" xmlns:ds="${DS}">
      <source>ds:running</source><target>ds:candidate</target>
    </compare></rpc>`;
  const { text } = await client.request(request);
  expect(text.match(/(?<=<operation>)\w+/g)).toEqual(['delete', 'replace', 'move', 'insert']);

  const folder = scratch({
    'rpc.xml': request,
    'reply.xml': text,
    'bad.xml': text.replace('>move<', '>create<'),
  });
  const modules = ['ietf-datastores@2018-02-14', 'ietf-nmda-compare@2021-12-10'].map(
    (name) => `yang/modules/netconf/${name}.yang`,
  );
  const check = (reply) =>
    run(program('yanglint', 'libyang2-tools'), [
      '-p',
      'yang/modules',
      '-t',
      'nc-reply',
      '-R',
      join(folder, 'rpc.xml'),
      ...modules,
      join(folder, reply),
    ]);
  expect(await check('reply.xml')).toMatchObject({ status: 0 });
  expect((await check('bad.xml')).status).not.toBe(0);
});
