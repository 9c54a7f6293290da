// A client's text stays text, wherever the server repeats it.
import { describe, expect, it } from 'vitest';
import { NC } from '../support/client.js';
import { nextEvent, subscribe } from './access/nacm.js';
import { box, done, item, twoSessions } from './model.js';

const escaped = (text) => text.replace(/[^\w ]/gu, (character) => `&#${character.codePointAt(0)};`);

describe.each([
  ['markup', '</id></item><ok/><!-- &amp; <![CDATA['],
  ['the end of a message', 'a]]>]]>b\n##\nc'],
  ['an XPath predicate', `x'] | //*[.="y"] | /a['`],
  ['controls of a terminal', 'a\u009b2J\u202eb'],
])('text with %s', (_, text) => {
  it.each(['1.0', '1.1'])('comes back as it was stored, with the framing of %s', async (framing) => {
    const client = await (await twoSessions()).server.connect({ framing });
    await done(client.edit('running', box(item(escaped(text)))));
    const reply = await client.getConfig('running');
    expect(reply.data.box.item).toEqual({ id: text });
    expect(reply.text).toMatch(/^[\n -~]*$/);
  });

  it('gives an error-path that selects its entry and no other', async () => {
    const { a } = await twoSessions();
    await done(a.edit('running', box(item('x') + item(escaped(text)) + item('y'))));
    const { errors } = await a.edit(
      'running',
      box(`<item nc:operation="create"><id>${escaped(text)}</id></item>`),
    );
    expect(errors).toMatchObject([{ tag: 'data-exists' }]);
    expect((await a.get(escaped(errors[0].path))).data.box.item).toEqual({ id: text });
  });

  it("stays within its element in another session's notification, and out of the log", async () => {
    const { server, a, b } = await twoSessions();
    await done(subscribe(b));
    await done(a.edit('running', box(item(escaped(text)))));
    const { target } = (await nextEvent(b))['netconf-config-change'].edit;
    expect((await a.get(escaped(target))).data.box.item).toEqual({ id: text });
    expect(JSON.stringify(server.log)).not.toContain(JSON.stringify(text).slice(1, -1));
  });

  it('stays within the message-id of the reply', async () => {
    const client = await (await twoSessions()).server.connect({ framing: '1.0' });
    const reply = await client.request(`<rpc xmlns="${NC}" message-id="${escaped(text)}"><commit/></rpc>`);
    expect(reply.body).toEqual({ ok: '' });
    expect(reply.text).toMatch(/ message-id="[^"<>\n]+">\n/);
  });
});

it.each(['../data/users.json', '../data/ssh_host_key', 'test.yang', './test'])(
  'takes %s for the name of a schema, and not for a file',
  async (name) => {
    const { a } = await twoSessions();
    const monitoring = 'urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring';
    const reply = await a.rpc(
      `<get-schema xmlns="${monitoring}"><identifier>${name}</identifier></get-schema>`,
    );
    expect(reply.errors).toMatchObject([{ tag: 'invalid-value' }]);
  },
);
