import { describe, expect, it } from 'vitest';
import { DS, NC, NMDA } from '../../support/client.js';
import { serve } from '../../support/server.js';
import { box, copy, done, item, named, nameIn, serveBox, tagsOf, twoSessions } from '../model.js';

const DANGLING = box('<name>new</name><favourite>none</favourite>');
const DELETE_STARTUP = '<delete-config><target><startup/></target></delete-config>';
const running = async (client) => (await client.getConfig('running')).data;
const validate = (client, source) => client.rpc(`<validate><source>${source}</source></validate>`);
const datastore = (name) => `<datastore xmlns="${NMDA}" xmlns:ds="${DS}">ds:${name}</datastore>`;
const editData = (client, target, config, options = '') =>
  client.rpc(
    `<edit-data xmlns="${NMDA}">${datastore(target)}${options}<config>${config}</config></edit-data>`,
  );

describe.each([
  ['edit-config', (client, ...rest) => client.edit(...rest)],
  ['edit-data', editData],
])('%s', (_, edit) => {
  it.each([
    ['merge', box('<size>1</size>'), { name: 'start', size: '1' }],
    ['replace', box('<size>1</size>'), { size: '1' }],
    ['none', box('<name>other</name><size nc:operation="create">1</size>'), { name: 'start', size: '1' }],
  ])('follows the default-operation %s', async (operation, config, expected) => {
    const { a } = await twoSessions();
    await done(edit(a, 'running', config, `<default-operation>${operation}</default-operation>`));
    expect(await running(a)).toEqual({ box: expected });
  });

  it('empties a datastore that is replaced with nothing', async () => {
    const { a } = await twoSessions();
    await done(edit(a, 'running', '', '<default-operation>replace</default-operation>'));
    expect(await running(a)).toBe('');
  });

  it('follows operation and insert attributes', async () => {
    const { a } = await twoSessions();
    await done(edit(a, 'running', box(item('x') + item('y', '<weight>1</weight>'))));
    const first = '<item xmlns:yang="urn:ietf:params:xml:ns:yang:1" yang:insert="first"><id>z</id></item>';
    const replaced = '<item nc:operation="replace"><id>y</id></item>';
    await done(edit(a, 'running', box(`<name nc:operation="remove"/>${replaced}${first}`)));
    expect(await running(a)).toEqual({ box: { item: [{ id: 'z' }, { id: 'x' }, { id: 'y' }] } });
  });

  it('changes nothing after an error, and lists every error', async () => {
    const { a } = await twoSessions();
    const config = box(`${item('x')}<name nc:operation="create">n</name><size nc:operation="delete"/>`);
    expect(await tagsOf(edit(a, 'running', config))).toEqual(['data-exists', 'data-missing']);
    expect(await running(a)).toEqual({ box: { name: 'start' } });
  });

  it('holds running to the constraints, and the candidate only to the types', async () => {
    const { a } = await twoSessions();
    expect(await tagsOf(edit(a, 'running', DANGLING))).toEqual(['data-missing']);
    expect(await tagsOf(edit(a, 'candidate', box('<size>300</size>')))).toEqual(['invalid-value']);
    expect((await edit(a, 'candidate', DANGLING)).ok).toBe(true);
  });
});

describe("edit-config's options", () => {
  it.each(['running', 'candidate'])(
    'test-only validates an edit of %s and does not make it',
    async (target) => {
      const { a } = await twoSessions();
      const option = '<test-option>test-only</test-option>';
      expect((await a.edit(target, named('new'), option)).ok).toBe(true);
      expect(await tagsOf(a.edit(target, DANGLING, option))).toEqual(['data-missing']);
      expect(await nameIn(a, target)).toBe('start');
    },
  );

  it('set cannot make running invalid', async () => {
    const { a } = await twoSessions();
    expect(await tagsOf(a.edit('running', DANGLING, '<test-option>set</test-option>'))).toEqual([
      'data-missing',
    ]);
    expect((await a.edit('running', named('new'), '<test-option>set</test-option>')).ok).toBe(true);
  });

  it.each(['stop-on-error', 'rollback-on-error'])('%s leaves nothing of a failed edit', async (option) => {
    const { a } = await twoSessions();
    const config = box('<name>new</name><size nc:operation="delete"/>');
    expect(await tagsOf(a.edit('candidate', config, `<error-option>${option}</error-option>`))).toEqual([
      'data-missing',
    ]);
    expect(await nameIn(a, 'candidate')).toBe('start');
  });
});

describe('parameters', () => {
  const edit = (parameters) => `<edit-config><target><running/></target>${parameters}</edit-config>`;
  const config = `<config>${named('new')}</config>`;

  it.each([
    [edit(`<error-option>continue-on-error</error-option>${config}`), 'invalid-value', /rollback-on-error/],
    [edit(`<default-operation>create</default-operation>${config}`), 'invalid-value', /"create"/],
    [edit(`<force/>${config}`), 'unknown-element', /"force"/],
    [edit(config + config), 'bad-element', /twice/],
    [edit(''), 'missing-element', /edit-content/],
    [edit('<url>file:///new.xml</url>'), 'unknown-element', /:url capability/],
    [
      edit('<config-text><configuration-text>set x</configuration-text></config-text>'),
      'unknown-element',
      /must be XML/,
    ],
    [edit(`<config operation="replace">${named('new')}</config>`), 'unknown-attribute', /"operation"/],
    [edit(`<config nc:operation="replace">${named('new')}</config>`), 'unknown-attribute', /"operation"/],
    [`<edit-config>${config}</edit-config>`, 'missing-element', /target/],
    [
      `<edit-config><target><running/><candidate/></target>${config}</edit-config>`,
      'bad-element',
      /together/,
    ],
    [`<edit-config><target>running</target>${config}</edit-config>`, 'bad-element', /"running"/],
    [`<edit-data>${datastore('intended')}${config}</edit-data>`, 'invalid-value', /read-only/],
    [`<edit-data>${datastore('operational')}${config}</edit-data>`, 'invalid-value', /read-only/],
    [`<edit-data>${datastore('dynamic')}${config}</edit-data>`, 'invalid-value', /no datastore/],
    [
      `<edit-data>${datastore('running')}<test-option>test-only</test-option>${config}</edit-data>`,
      'unknown-element',
      /test-option/,
    ],
    [
      '<delete-config><target><running/></target></delete-config>',
      'unknown-element',
      /Running cannot be deleted/,
    ],
    ['<commit><confirmed/><confirm-timeout>0</confirm-timeout></commit>', 'invalid-value', /confirm-timeout/],
  ])('are refused, and not ignored, in %s', async (operation, tag, cause) => {
    const { a } = await twoSessions();
    const [error] = (await a.rpc(operation)).errors;
    expect(error).toMatchObject({ tag, message: expect.stringMatching(cause) });
    expect(await nameIn(a, 'running')).toBe('start');
  });

  it('have a path that starts at the rpc element', async () => {
    const { a } = await twoSessions();
    const { text } = await a.commit('<confirmed>yes</confirmed>');
    expect(text).toContain(`<error-path xmlns:nc="${NC}">/nc:rpc/nc:commit/nc:confirmed</error-path>`);
  });

  it('never include a URL, even if ietf-netconf is asked for again with all its features', async () => {
    const { a } = await twoSessions({ modules: [{ name: 'ietf-netconf' }] });
    expect(a.capabilities.join()).not.toMatch(/url|startup/);
  });
});

describe('copy-config and validate', () => {
  it('copy-config replaces the whole target', async () => {
    const { a } = await twoSessions();
    await done(copy(a, `<config>${box('<size>1</size>')}</config>`, 'running'));
    expect(await running(a)).toEqual({ box: { size: '1' } });
    await done(copy(a, '<config/>', 'running'));
    expect(await running(a)).toBe('');
  });

  it.each([
    ['<running/>', 'invalid-value'],
    [`<config>${DANGLING}</config>`, 'data-missing'],
    [`<config>${box('<size nc:operation="delete">1</size>')}</config>`, 'unknown-attribute'],
  ])('copy-config refuses to make running from %s', async (source, tag) => {
    const { a } = await twoSessions();
    expect(await tagsOf(copy(a, source, 'running'))).toEqual([tag]);
    expect(await nameIn(a, 'running')).toBe('start');
  });

  it('validate judges each source by itself, and changes none', async () => {
    const { a } = await twoSessions();
    await done(a.edit('candidate', DANGLING));
    for (const source of ['<running/>', datastore('intended'), `<config>${named('new')}</config>`]) {
      expect((await validate(a, source)).ok).toBe(true);
    }
    for (const source of ['<candidate/>', datastore('candidate'), `<config>${DANGLING}</config>`]) {
      expect(await tagsOf(validate(a, source))).toEqual(['data-missing']);
    }
    expect(await tagsOf(validate(a, datastore('operational')))).toEqual(['invalid-value']);
    expect(await nameIn(a, 'running')).toBe('start');
  });
});

describe('startup', () => {
  it('is not there by default, and the refusal says how to get it', async () => {
    const { a } = await twoSessions();
    const replies = [
      await copy(a, '<running/>', 'startup'),
      await a.getConfig('startup'),
      await a.rpc(DELETE_STARTUP),
      await a.getData('startup'),
    ];
    for (const { errors } of replies)
      expect(errors).toMatchObject([{ message: expect.stringContaining('--boot startup') }]);
  });

  it('is what a restart returns to', async () => {
    const { server, a } = await twoSessions({ boot: 'startup' });
    await done(copy(a, '<running/>', 'startup'));
    await done(a.edit('running', named('unsaved')));
    await done(validate(a, '<startup/>'));
    await server.restart();
    expect(await nameIn(await server.connect(), 'running')).toBe('start');
  });

  it('is emptied by delete-config, which leaves running until the restart', async () => {
    const { server, a } = await twoSessions({ boot: 'startup' });
    await done(copy(a, '<running/>', 'startup'));
    await done(a.rpc(DELETE_STARTUP));
    expect([await nameIn(a, 'startup'), await nameIn(a, 'running')]).toEqual([undefined, 'start']);
    await server.restart();
    expect(await nameIn(await server.connect(), 'running')).toBeUndefined();
  });
});

describe('an error', () => {
  it('has a path with keys and a message that names the entry and the value', async () => {
    const client = await (await serveBox()).connect();
    const reply = await client.edit('running', box(item("it's &lt;x&gt;", '<weight>heavy</weight>')));
    expect(reply.errors).toMatchObject([
      {
        type: 'application',
        tag: 'invalid-value',
        path: `/t:box/t:item[t:id="it's <x>"]/t:weight`,
        message: expect.stringMatching(/item "it's <x>".*weight.*"heavy"/),
      },
    ]);
    expect(reply.text).toMatch(/<rpc-error>.*<error-severity>error<.*<error-path xmlns:t="urn:test">/s);
  });

  it("has YANG's own error-info in YANG's namespace", async () => {
    const yang = `container c { presence p; choice how { mandatory true; leaf a { type empty; } }
                    list l { key k; unique u; leaf k { type uint8; } leaf u { type uint8; } } }`;
    const client = await (await serve({ yang })).connect();
    const { text } = await client.edit(
      'running',
      '<c xmlns="urn:test"><l><k>1</k><u>0</u></l><l><k>2</k><u>0</u></l></c>',
    );
    const xmlns = 'xmlns="urn:ietf:params:xml:ns:yang:1"';
    expect(text).toContain(`<missing-choice ${xmlns}>how</missing-choice>`);
    expect(text).toContain(`<non-unique ${xmlns} xmlns:t="urn:test">/t:c/t:l[t:k='2']/t:u</non-unique>`);
  });
});
