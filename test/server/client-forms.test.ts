// Requests as real clients put them on the wire, many of which a strict server refuses.
import { describe, expect, it } from 'vitest';
import { Client, chunked, DELIMITER, DS, helloOf, logIn, NC, NMDA } from '../support/client.js';
import { serve } from '../support/server.js';
import { done, tagsOf } from './model.js';

const RP = 'urn:ietf:params:xml:ns:yang:ietf-routing-policy';
const OC = 'http://openconfig.net/yang/routing-policy';
const MONITORING = 'urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring';
const WITH_DEFAULTS = 'urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults';
const NOTIFICATION = 'urn:ietf:params:xml:ns:netconf:notification:1.0';
const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

const definitions = (statements, name = 'in') =>
  `<policy-definitions><policy-definition><name>${name}</name><statements>${statements}</statements></policy-definition></policy-definitions>`;
const policy = (statements) => `<routing-policy xmlns="${RP}">${definitions(statements)}</routing-policy>`;
const statement = (name, attributes = '') => `<statement ${attributes}><name>${name}</name></statement>`;
const withLevel = (level) =>
  `<statement><name>10</name><actions><set-route-level><route-level>${level}</route-level></set-route-level></actions></statement>`;
const prefixed = (xml, prefix) => xml.replace(/<(\/?)/g, `<$1${prefix}:`);

function statementsIn({ data }) {
  const found = data['routing-policy']['policy-definitions']['policy-definition'].statements?.statement;
  return [found ?? []].flat();
}
const namesIn = (reply) => statementsIn(reply).map(({ name }) => name);

/** Both policy models, with a statement "10" in the IETF one. */
async function start() {
  const server = await serve({
    modules: [{ name: 'ietf-routing-policy', revision: '2021-10-11' }, { name: 'openconfig-routing-policy' }],
  });
  const client = await server.connect();
  await done(client.edit('running', policy(statement(10))));
  const stored = async (source = 'running') => namesIn(await client.getConfig(source));
  return { server, client, stored };
}

describe('ncclient, Ansible and the netconf-console of PyPI', () => {
  /** Their envelope has a prefix, and so there is no default namespace. */
  const send = (client, operation) =>
    client.request(`${DECLARATION}<nc:rpc xmlns:nc="${NC}" message-id="urn:uuid:1">${operation}</nc:rpc>`);
  const edit = (client, config, target = 'running') =>
    send(client, `<nc:edit-config><nc:target><nc:${target}/></nc:target>${config}</nc:edit-config>`);
  const read = (client, filter) =>
    send(client, `<nc:get-config><nc:source><nc:running/></nc:source>${filter}</nc:get-config>`);

  it('may give config, filter and source no namespace', async () => {
    const { client } = await start();
    await done(edit(client, `<config>${policy(statement(20))}</config>`));
    const filter = `<filter>${policy(statement(20))}</filter>`;
    expect(
      namesIn(await send(client, `<nc:get-config><source><running/></source>${filter}</nc:get-config>`)),
    ).toEqual(['20']);
  });

  it('may give a whole operation no namespace', async () => {
    const { client } = await start();
    await done(send(client, '<lock><target><candidate/></target></lock>'));
    expect(await tagsOf(client.lock('candidate'))).toEqual(['lock-denied']);
    expect(
      (await send(client, '<get-schema><identifier>ietf-routing-policy</identifier></get-schema>')).data,
    ).toContain(RP);
  });

  it.each([
    ["the module's prefix, undeclared", `<config>${policy(withLevel('rt-pol:isis-level-1'))}</config>`],
    [
      "the module's name as its prefix",
      `<config>${policy(withLevel('ietf-routing-policy:isis-level-1'))}</config>`,
    ],
    ['a prefix whose declaration was dropped', `<config>${policy(withLevel('mine:isis-level-1'))}</config>`],
    [
      'neither a prefix nor a default namespace',
      `<config xmlns:rp="${RP}">${prefixed(`<routing-policy>${definitions(withLevel('isis-level-1'))}</routing-policy>`, 'rp')}</config>`,
    ],
  ])('may write an identity with %s', async (_, config) => {
    const { client } = await start();
    await done(edit(client, config));
    const [{ actions }] = statementsIn(await client.getConfig('running'));
    expect(actions['set-route-level']['route-level']).toBe('rt-pol:isis-level-1');
  });

  it("may leave the prefix in an insert's key undeclared", async () => {
    const { client, stored } = await start();
    const before = `xmlns:yang="urn:ietf:params:xml:ns:yang:1" yang:insert="before" yang:key="[rp:name='10']"`;
    await done(edit(client, `<config>${policy(statement(5, before))}</config>`));
    expect(await stored()).toEqual(['5', '10']);
  });

  it('may give data no namespace, where its content tells the module', async () => {
    const { client } = await start();
    const result =
      '<statement><name>10</name><actions><policy-result nc:operation="merge">accept-route</policy-result></actions></statement>';
    await done(
      edit(client, `<nc:config><routing-policy>${definitions(result)}</routing-policy></nc:config>`),
    );
    const reply = await client.getConfig('running');
    expect(statementsIn(reply)).toEqual([{ name: '10', actions: { 'policy-result': 'accept-route' } }]);
    expect(reply.text).not.toContain(OC);
  });

  it('are told both namespaces where it does not', async () => {
    const { client, stored } = await start();
    const [{ message }] = (
      await edit(client, '<nc:config><routing-policy nc:operation="remove"/></nc:config>')
    ).errors;
    expect([message.includes(RP), message.includes(OC), await stored()]).toEqual([true, true, ['10']]);
  });

  it.each(['config', 'data'])('may put their own config around a file whose root is %s', async (root) => {
    const { client, stored } = await start();
    const config = (name) =>
      `<nc:config><${root} xmlns="${NC}">${policy(statement(name))}</${root}></nc:config>`;
    await done(edit(client, config(20)));
    expect(await stored()).toEqual(['10', '20']);
    await done(
      send(
        client,
        `<nc:copy-config><nc:target><nc:running/></nc:target><nc:source>${config(30)}</nc:source></nc:copy-config>`,
      ),
    );
    expect(await stored()).toEqual(['30']);
  });

  it('may give the operation attribute no namespace, and it is honoured', async () => {
    const { client, stored } = await start();
    await done(edit(client, `<config>${policy(statement(10, 'operation="delete"'))}</config>`));
    expect(await stored()).toEqual([]);
  });

  it('may delete an entry with prefixed names, and a leaf without its value', async () => {
    const { client, stored } = await start();
    await done(edit(client, `<config>${policy(withLevel('isis-level-1') + statement(20))}</config>`));
    const leaf = withLevel('').replace('<route-level>', '<route-level nc:operation="remove">');
    const data = `<routing-policy>${definitions(leaf + statement(20, 'nc:operation="remove"'))}</routing-policy>`;
    await done(edit(client, `<nc:config xmlns:rp="${RP}">${prefixed(data, 'rp')}</nc:config>`));
    expect(await stored()).toEqual(['10']);
    expect((await client.getConfig('running')).text).not.toContain('route-level');
  });

  it.each([
    ['a subtree without a namespace', '<nc:filter type="subtree"><routing-policy/></nc:filter>'],
    [
      'a filter within a filter',
      `<nc:filter type="subtree"><filter type="subtree"><routing-policy xmlns="${RP}"/></filter></nc:filter>`,
    ],
    ['a relative XPath', '<nc:filter type="xpath" select="routing-policy"/>'],
    ["a module's prefix, undeclared", '<nc:filter type="xpath" select="/rt-pol:routing-policy"/>'],
    ["a module's name as a prefix", '<nc:filter type="xpath" select="/ietf-routing-policy:routing-policy"/>'],
  ])('may select with %s', async (_, filter) => {
    expect(namesIn(await read((await start()).client, filter))).toEqual(['10']);
  });

  it('may pick the other model by an undeclared prefix', async () => {
    expect(
      (await read((await start()).client, '<nc:filter type="xpath" select="/oc-rpol:routing-policy"/>')).data,
    ).toBe('');
  });

  it("may declare a filter's prefix on the operation", async () => {
    const request = `<nc:get-config xmlns:rp="${RP}"><nc:source><nc:running/></nc:source><nc:filter type="xpath" select="/rp:routing-policy"/></nc:get-config>`;
    expect(namesIn(await send((await start()).client, request))).toEqual(['10']);
  });

  it("may put get-data's with-defaults in the namespace of RFC 6243", async () => {
    const { client } = await start();
    const { text } = await client.getData(
      'running',
      `<with-defaults xmlns="${WITH_DEFAULTS}">report-all</with-defaults>`,
    );
    expect(text).toContain('<match-set-options>any</match-set-options>');
  });

  it('may ask for a schema in a format without a prefix', async () => {
    const parameters = prefixed('<identifier>ietf-routing-policy</identifier><format>yang</format>', 'ncm');
    const request = `<ncm:get-schema xmlns:ncm="${MONITORING}">${parameters}</ncm:get-schema>`;
    expect((await send((await start()).client, request)).data).toContain('module ietf-routing-policy');
  });

  it('may make a confirmed commit, which their leaving undoes', async () => {
    const { server, stored } = await start();
    const client = await server.connect();
    await done(edit(client, `<config>${policy(statement(20))}</config>`, 'candidate'));
    await done(
      send(client, '<nc:commit><nc:confirmed/><nc:confirm-timeout>60</nc:confirm-timeout></nc:commit>'),
    );
    expect(await stored()).toEqual(['10', '20']);
    await done(send(client, '<nc:close-session/>'));
    expect(await stored()).toEqual(['10']);
  });

  it('may subscribe with the filter first, and in the base namespace', async () => {
    const { server, client } = await start();
    const filter = '<nc:filter type="subtree"><netconf-session-end/></nc:filter>';
    await done(
      send(
        client,
        `<create-subscription xmlns="${NOTIFICATION}">${filter}<stream>NETCONF</stream></create-subscription>`,
      ),
    );
    await (await server.connect()).close();
    expect((await client.notification()).body).toHaveProperty('netconf-session-end');
  });

  it('may save the candidate to startup under its lock', async () => {
    const { server } = await start();
    const client = await (await server.restart({ boot: 'startup' })).connect();
    await done(client.lock('candidate'));
    await done(edit(client, `<config>${policy(statement(20))}</config>`, 'candidate'));
    await done(client.commit());
    await done(
      client.rpc('<copy-config><target><startup/></target><source><candidate/></source></copy-config>'),
    );
    expect(namesIn(await client.getConfig('startup'))).toEqual(['10', '20']);
  });
});

describe.each(['1.0', '1.1'])("ConfD's netconf-console with base:%s", (framing) => {
  /** One session for one command, whose parts are sent as a chunk each. */
  async function command(server, ...parts) {
    const client = await server.connect({ framing });
    const message = [`${DECLARATION}\n    <rpc xmlns="${NC}" message-id="1">\n`, ...parts, '</rpc>'];
    client.write(framing === '1.0' ? message.join('') + DELIMITER : chunked(...message));
    const reply = await client.receive();
    await done(client.request(`${DECLARATION}\n<rpc xmlns="${NC}" message-id="0"><close-session/></rpc>`));
    await client.closed;
    return reply;
  }
  const editConfig = (server, file, target = 'running') =>
    command(
      server,
      `<edit-config xmlns:nc='${NC}'><target><${target}/></target><config>`,
      file,
      '</config></edit-config>',
    );

  it.each([
    `<get><filter type='xpath' select=' /routing-policy/policy-definitions'/></get>`,
    `<get-config><source><candidate/></source><filter type='xpath' select=" /routing-policy/policy-definitions/policy-definition[name='in']"/>\n<with-defaults xmlns='${WITH_DEFAULTS}'>trim</with-defaults></get-config>`,
    `<get><filter type='subtree'><routing-policy><policy-definitions/></routing-policy></filter></get>`,
    `<get-data xmlns="${NMDA}" xmlns:ds="${DS}"><datastore>ds:running</datastore><subtree-filter><routing-policy/></subtree-filter></get-data>`,
    `<get-data xmlns="${NMDA}"><datastore>ds:operational</datastore><xpath-filter> /rt-pol:routing-policy</xpath-filter></get-data>`,
    `<get-data xmlns="${NMDA}" xmlns:ds="${DS}"><datastore>ds:operational</datastore>\n<xpath-filter> /routing-policy/policy-definitions</xpath-filter><config-filter>true</config-filter>\n<max-depth>5</max-depth><with-defaults>trim</with-defaults></get-data>`,
  ])('reads with %s', async (operation) => {
    expect(namesIn(await command((await start()).server, operation))).toEqual(['10']);
  });

  it('edits, validates and commits in three sessions, from a file with several roots', async () => {
    const { server, stored } = await start();
    await done(
      editConfig(
        server,
        `${policy(statement(20))}\n${policy(statement(10, 'nc:operation="delete"'))}\n`,
        'candidate',
      ),
    );
    await done(command(server, '<validate><source><candidate/></source></validate>'));
    await done(command(server, '<commit/>'));
    expect(await stored()).toEqual(['20']);
  });

  it('uses nc: in edit-data, where it is not declared', async () => {
    const { server, stored } = await start();
    const file = policy(statement(10, 'nc:operation="delete"'));
    await done(
      command(
        server,
        `<edit-data xmlns='${NMDA}' xmlns:ds='${DS}'><datastore>ds:candidate</datastore><config>`,
        file,
        '</config></edit-data>',
      ),
    );
    expect(await stored('candidate')).toEqual([]);
  });

  it('copies a file to running, and gets a schema', async () => {
    const { server, stored } = await start();
    await done(
      command(
        server,
        '<copy-config><target><running/></target><source><config>',
        policy(statement(20)),
        '</config></source></copy-config>',
      ),
    );
    expect(await stored()).toEqual(['20']);
    expect(
      (
        await command(
          server,
          `<get-schema xmlns="${MONITORING}"><identifier>ietf-routing-policy</identifier></get-schema>`,
        )
      ).data,
    ).toContain(RP);
  });

  it("is told to remove a file's XML declaration", async () => {
    const { errors } = await editConfig(
      (await start()).server,
      `<?xml version="1.0"?>\n${policy(statement(20))}`,
    );
    expect(errors).toMatchObject([{ message: expect.stringContaining('Remove the XML declaration') }]);
  });

  it.each([
    [
      'text around a subtree filter',
      `<get><filter type='subtree'>b'<routing-policy/>\\n'</filter></get>`,
      /b'/,
    ],
    [
      'an XPath that is not escaped',
      `<get><filter type='xpath' select=' /a[b<1]'/></get>`,
      /XML cannot be read/,
    ],
  ])('gets a clear error for %s', async (_, operation, cause) => {
    expect((await command((await start()).server, operation)).errors).toMatchObject([
      { message: expect.stringMatching(cause) },
    ]);
  });
});

describe("ConfD's netconf-console", () => {
  it('sends a session file at once, with blank lines and one message-id, and reads until the server closes', async () => {
    const { server } = await start();
    const client = await Client.open(await logIn({ port: server.port }));
    const operations = [
      `<edit-config><target><running/></target><config>${policy(statement(20))}</config></edit-config>`,
      '<get-config><source><running/></source></get-config>',
      '<close-session/>',
    ];
    const messages = [
      helloOf('1.0'),
      ...operations.map((operation) => `<rpc xmlns="${NC}" message-id="1">${operation}</rpc>`),
    ];
    client.write(messages.map((message) => `${DECLARATION}\n${message}\n${DELIMITER}\n\n`).join(''));
    expect(await client.closed).toBe(0);
    const [, edited, read, closed] = [
      await client.receive(),
      await client.receive(),
      await client.receive(),
      await client.receive(),
    ];
    expect([edited.ok, namesIn(read), closed.ok]).toEqual([true, ['10', '20'], true]);
    expect(closed.text).toContain('message-id="1"');
  });

  it('subscribes with an XPath filter that has no prefixes', async () => {
    const { server, client } = await start();
    const filter = `<filter type='xpath' select=' /netconf-session-end'/>`;
    await done(
      client.rpc(
        `<create-subscription xmlns="${NOTIFICATION}">\n<stream>NETCONF</stream>${filter}</create-subscription>`,
      ),
    );
    await (await server.connect()).close();
    expect((await client.notification()).body).toHaveProperty('netconf-session-end');
  });

  it('is told that a chunk counts bytes when it has counted characters', async () => {
    const { client } = await start();
    const message = `<rpc xmlns="${NC}" message-id="1"><get><filter>${policy(statement('é'))}</filter></get></rpc>`;
    client.write(`\n#${message.length}\n${message}\n##\n`);
    expect((await client.receive()).errors).toMatchObject([
      { message: expect.stringContaining('counts its bytes') },
    ]);
    expect(await client.closed).toBe(1);
  });
});
