import { describe, expect, it } from 'vitest';
import { Refusal } from '../../../yang/data/errors.js';
import { moduleText } from '../../support/schema.js';
import { serve } from '../../support/server.js';
import { done, tagsOf } from '../model.js';

const YANG = `
  rpc add {
    input { leaf-list term { type int8; min-elements 1; } leaf scale { type uint8; default 1; } }
    output { leaf sum { type int32; } }
  }
  rpc ping;
  rpc orphan;
  container rack {
    list port {
      key "slot number";
      leaf slot { type string; }
      leaf number { type uint8; }
      leaf label { type string; }
      action reset {
        input { leaf delay { type uint8; mandatory true; } }
        output { leaf report { type string; } }
      }
    }
  }`;

const RPCS = {
  'test:add': async (input) => {
    if (input.number('scale') === 0)
      throw new Refusal({ tag: 'invalid-value', message: 'The scale is zero.' });
    return { sum: input.values('term').reduce((a, b) => a + b) * input.number('scale') };
  },
  'test:ping': async () => undefined,
  '/test:rack/port/reset': async (input) => ({
    report: `${input.parent.text('label')} in ${input.number('delay')}`,
  }),
};

async function start(otherYang = []) {
  const rpcs = Object.entries(RPCS).map(([name, run]) => ({ name, run }));
  const server = await serve({
    yang: YANG,
    otherYang,
    applications: [{ name: 'rack', modules: [], *prepare() {}, rpcs }],
  });
  const client = await server.connect();
  await done(
    client.edit('running', `<rack xmlns="urn:test"><port>${KEYS}<label>uplink</label></port></rack>`),
  );
  return client;
}

const KEYS = '<slot>a</slot><number>1</number>';
const RESET = '<reset><delay>3</delay></reset>';
const action = (content) =>
  `<action xmlns="urn:ietf:params:xml:ns:yang:1"><rack xmlns="urn:test">${content}</rack></action>`;

describe("an application's rpc", () => {
  it('gets its input with defaults, and its output is in its namespace', async () => {
    const { text } = await (await start()).rpc('<add xmlns="urn:test"><term>2</term><term>2</term></add>');
    expect(text).toContain('\n  <sum xmlns="urn:test">4</sum>\n</rpc-reply>');
  });

  it('is answered with ok when it has no output', async () => {
    expect((await (await start()).rpc('<ping xmlns="urn:test"/>')).ok).toBe(true);
  });

  it.each([
    ['<add xmlns="urn:test"><term>200</term><term>x</term></add>', ['invalid-value', 'invalid-value']],
    ['<add xmlns="urn:test"/>', ['operation-failed']],
    ['<add xmlns="urn:test"><term>1</term><scale>0</scale></add>', ['invalid-value']],
    ['<orphan xmlns="urn:test"/>', ['operation-not-supported']],
  ])('refuses %s', async (operation, tags) => {
    expect(await tagsOf((await start()).rpc(operation))).toEqual(tags);
  });

  it('needs its namespace when another module has one of its name, and the refusal lists both', async () => {
    const client = await start([moduleText('other', 'rpc ping;')]);
    const [{ message }] = (await client.rpc('<ping/>')).errors;
    expect(message).toContain('xmlns="urn:test"');
    expect(message).toContain('xmlns="urn:other"');
  });
});

describe('an action', () => {
  it.each([
    action(`<port>${KEYS}${RESET}</port>`),
    action(`\n<port> <number>01</number> <slot>a</slot> ${RESET} </port>\n`),
    `<action><rack><port>${KEYS}${RESET}</port></rack></action>`,
  ])('runs on the node that the keys name: %s', async (request) => {
    expect((await (await start()).rpc(request)).body).toEqual({ report: 'uplink in 3' });
  });

  it.each([
    ['an entry that does not exist', `<port><slot>b</slot><number>1</number>${RESET}</port>`, 'data-missing'],
    ['a missing key', `<port><slot>a</slot>${RESET}</port>`, 'missing-element'],
    ['a bad key', `<port><slot>a</slot><number>x</number>${RESET}</port>`, 'invalid-value'],
    ['a repeated key', `<port>${KEYS}<slot>b</slot>${RESET}</port>`, 'bad-element'],
    ['data on the way', `<port>${KEYS}<label>x</label>${RESET}</port>`, 'bad-element'],
    ['an attribute on the way', `<port nc:operation="create">${KEYS}${RESET}</port>`, 'unknown-attribute'],
    ['no action', `<port>${KEYS}</port>`, 'missing-element'],
    ['an unknown action', `<port>${KEYS}<restart/></port>`, 'unknown-element'],
    ['two actions on one entry', `<port>${KEYS}${RESET}${RESET}</port>`, 'bad-element'],
    ['actions on two entries', `<port>${KEYS}${RESET}</port>`.repeat(2), 'bad-element'],
  ])('is refused with %s', async (_, content, tag) => {
    expect(await tagsOf((await start()).rpc(action(content)))).toEqual([tag]);
  });

  it('has the whole way to a bad parameter in its error-path', async () => {
    expect((await (await start()).rpc(action(`<port>${KEYS}<reset/></port>`))).errors).toMatchObject([
      {
        tag: 'missing-element',
        path: "/nc:rpc/yang:action/t:rack/t:port[t:slot='a'][t:number='1']/t:reset/t:delay",
      },
    ]);
  });
});

describe('an operation sees state', () => {
  const yang = `
    container rack {
      list fan {
        config false;
        key id;
        leaf id { type uint8; }
        leaf speed { type uint8; }
        action test { output { leaf speed { type uint8; } } }
      }
    }
    rpc stop { input { leaf fan { type leafref { path "/rack/fan/id"; } } } }`;

  /** The fans are known only once their provider has been waited for. */
  async function withFans() {
    let fan = [];
    const ready = async () => {
      fan = [{ id: 1, speed: 40 }];
    };
    const providers = [{ parent: '/test:rack', children: ['fan'], ready, read: () => ({ fan }) }];
    const rpcs = [
      { name: '/test:rack/fan/test', run: async (input) => ({ speed: input.parent.number('speed') }) },
      { name: 'test:stop', run: async () => undefined },
    ];
    const applications = [{ name: 'rack', modules: [], *prepare() {}, providers, rpcs }];
    return (await serve({ yang, applications })).connect();
  }

  it('as the node of an action', async () => {
    const client = await withFans();
    expect((await client.rpc(action('<fan><id>1</id><test/></fan>'))).body).toEqual({ speed: '40' });
    expect(await tagsOf(client.rpc(action('<fan><id>2</id><test/></fan>')))).toEqual(['data-missing']);
  });

  it('as the target of a reference in its input', async () => {
    const client = await withFans();
    await done(client.rpc('<stop xmlns="urn:test"><fan>1</fan></stop>'));
    expect(await tagsOf(client.rpc('<stop xmlns="urn:test"><fan>2</fan></stop>'))).toEqual(['data-missing']);
  });
});
