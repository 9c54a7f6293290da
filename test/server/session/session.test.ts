import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Client, chunked, DELIMITER, helloOf, logIn, NC } from '../../support/client.js';
import { stopClock } from '../../support/clock.js';
import { serve } from '../../support/server.js';
import { box, done, item, named, nameIn, serveBox, tagsOf, twoSessions } from '../model.js';

const rpc = (operation, id = 1) => `<rpc xmlns="${NC}" message-id="${id}">${operation}</rpc>`;
const GET = '<get-config><source><running/></source></get-config>';

/** A session that has read the server's hello and not sent its own. */
async function greeted(server) {
  const client = await Client.open(await logIn({ port: server.port }));
  client.hello = await client.receive();
  return client;
}

/** A server whose rpc `work` does what the test says. */
function serveWork(run, options = {}) {
  const application = { name: 'worker', modules: [], *prepare() {}, rpcs: [{ name: 'test:work', run }] };
  return serve({ yang: 'rpc work;', applications: [application], ...options });
}

describe('the hellos', () => {
  it("start with the server's, which is in the one form that every client reads", async () => {
    const client = await greeted(await serve());
    const capability = '    <capability>\\S+</capability>\\n';
    expect(client.hello.text).toMatch(
      new RegExp(
        `^<\\?xml [^>]+>\\n<hello xmlns="${NC}">\\n  <capabilities>\\n(${capability})+  </capabilities>\\n  <session-id>1</session-id>\\n</hello>$`,
      ),
    );
    client.channel.eof();
    await client.closed;
    expect(client.unread).toHaveLength(0);
  });

  it.each([
    ['only base:1.0', helloOf('1.0') + DELIMITER, '1.0'],
    ['only base:1.1', helloOf('1.1') + DELIMITER, '1.1'],
    ['both, and a newline after the delimiter', `${helloOf('1.1', '1.0')}\n${DELIMITER}\n`, '1.1'],
    ['a padded version with parameters', helloOf('1.1?x=y\n ') + DELIMITER, '1.1'],
    [
      'prefixes',
      helloOf('1.1')
        .replace(/<(\/?)/g, '<$1nc:')
        .replace('xmlns', 'xmlns:nc') + DELIMITER,
      '1.1',
    ],
    ['chunked framing', chunked(helloOf('1.1')), '1.1'],
  ])('agree on a framing when the client has %s', async (_, hello, framing) => {
    const client = await greeted(await serve());
    client.write(hello);
    client.framing = framing;
    expect((await client.commit()).ok).toBe(true);
  });

  it.each([
    ['no version in common', helloOf('2.0'), /offers neither/],
    [
      'a session-id',
      helloOf('1.1').replace('</hello>', '<session-id>4</session-id></hello>'),
      /no session-id/,
    ],
    ['a request in its place', rpc('<commit/>'), /starts with a <hello>/],
    ['broken XML', '<hello', /XML cannot be read/],
    ['too many bytes', helloOf('1.1', 'x'.repeat(2000)), /limit of 1000 bytes/],
  ])('end the session when the client has %s', async (_, hello, reason) => {
    const client = await greeted(await serve({ limits: { helloBytes: 1000 } }));
    client.write(hello + DELIMITER);
    expect(await client.closed).toBe(1);
    expect(client.stderr).toMatch(reason);
    expect(client.unread).toHaveLength(0);
  });

  it('must be exchanged in time', async () => {
    stopClock();
    const client = await greeted(await serve({ limits: { helloTimeoutMs: 100 } }));
    vi.advanceTimersByTime(100);
    await client.closed;
    expect(client.stderr).toMatch(/hello was not complete/);
  });
});

describe.each(['1.0', '1.1'])('a base:%s session', (framing) => {
  const start = async () => (await serveBox()).connect({ framing });
  const malformed = framing === '1.1' ? 'malformed-message' : 'operation-failed';

  it('answers requests that were sent ahead in their order, each after the one before', async () => {
    const client = await start();
    for (let i = 0; i < 20; i++) {
      client.send(rpc(`<edit-config><target><running/></target><config>${named(i)}</config></edit-config>`));
      client.send(rpc(GET));
    }
    for (let i = 0; i < 20; i++) {
      expect((await client.receive()).ok).toBe(true);
      expect((await client.receive()).data.box.name).toBe(String(i));
    }
  });

  it('reads a request that arrives byte by byte, and answers in ASCII', async () => {
    const client = await start();
    const edit = rpc(
      `<edit-config><target><running/></target><config>${named('é😀&#13;x')}</config></edit-config>`,
    );
    for (const byte of Buffer.from(framing === '1.0' ? edit + DELIMITER : chunked(edit))) {
      client.write(Buffer.of(byte));
      await new Promise(setImmediate);
    }
    await done(client.receive());
    expect((await client.getConfig('running')).text).toContain('<name>&#233;&#128512;&#13;x</name>');
  });

  it.each([
    ['an unclosed element', rpc('<get>'), /<get> from line 1 is not closed/],
    ['a second root', rpc(GET) + rpc(GET), /one root/],
    ['no root', '<!-- nothing -->', /root element/],
    ['a DOCTYPE', `<!DOCTYPE rpc [<!ENTITY a "b">]>${rpc(GET)}`, /document type/],
    ['text beside the operation', rpc(`stray${GET}`), /"stray"/],
    ['a second hello', helloOf('1.1'), /must be an <rpc>/],
    ['endless nesting', rpc(`<get><filter>${'<a>'.repeat(5000)}`), /nested more than/],
  ])('refuses %s and goes on', async (_, message, cause) => {
    const client = await start();
    expect((await client.request(message)).errors).toMatchObject([
      { type: 'rpc', tag: malformed, message: expect.stringMatching(cause) },
    ]);
    expect((await client.commit()).ok).toBe(true);
  });

  it('refuses bytes that are not UTF-8', async () => {
    const client = await start();
    const bytes = Buffer.from(rpc('<get><filter>é</filter></get>'), 'latin1');
    const [before, after] = framing === '1.0' ? ['', DELIMITER] : [`\n#${bytes.length}\n`, '\n##\n'];
    client.write(Buffer.concat([Buffer.from(before), bytes, Buffer.from(after)]));
    expect((await client.receive()).errors).toMatchObject([
      { tag: malformed, message: expect.stringContaining('UTF-8') },
    ]);
  });

  it('keeps a U+FEFF that comes as the first character beyond ASCII in a later packet', async () => {
    const client = await start();
    const [head, tail] = rpc(
      `<edit-config><target><running/></target><config>${named('a|b')}</config></edit-config>`,
    ).split('|');
    const chunk = (text) => (framing === '1.0' ? text : `\n#${Buffer.byteLength(text)}\n${text}`);
    client.write(chunk(head) + chunk(`\ufeff${tail}`) + (framing === '1.0' ? DELIMITER : '\n##\n'));
    expect((await client.receive()).ok).toBe(true);
    expect((await client.getConfig('running')).text).toContain('a&#65279;b');
  });

  it('applies nothing of an edit whose message breaks after the operation', async () => {
    const client = await start();
    const edit = `<edit-config><target><running/></target><config>${named('x')}</config></edit-config>`;
    expect(await tagsOf(client.request(`<rpc xmlns="${NC}" message-id="1">${edit}`))).toEqual([malformed]);
    expect(await nameIn(client, 'running')).toBeUndefined();
  });

  it('answers close-session, exits with status 0 and ignores what follows', async () => {
    const server = await serveBox();
    const client = await server.connect({ framing });
    client.send(rpc('<close-session/>'));
    client.send(
      rpc(`<edit-config><target><running/></target><config>${named('late')}</config></edit-config>`),
    );
    expect((await client.receive()).ok).toBe(true);
    expect(await client.closed).toBe(0);
    expect(client.unread).toHaveLength(0);
    expect(await nameIn(await server.connect(), 'running')).toBeUndefined();
  });

  it('answers what it has received when the input ends, and then closes', async () => {
    const client = await start();
    client.send(rpc('<commit/>', 1));
    client.send(rpc('<commit/>', 2));
    client.channel.eof();
    expect(await client.closed).toBe(0);
    expect([(await client.receive()).ok, (await client.receive()).ok]).toEqual([true, true]);
  });
});

describe('the envelope', () => {
  it('comes back with every attribute and prefix of the request', async () => {
    const { a } = await twoSessions();
    const attributes = 'xmlns:ex="urn:example" message-id="a&lt;&quot;b" ex:user-id="fred" xml:lang="en"';
    const { text } = await a.request(`<rpc xmlns="${NC}" ${attributes}><commit/></rpc>`);
    expect(text).toContain(`<rpc-reply xmlns="${NC}" ${attributes}>`);
  });

  it('needs a message-id, and nothing is done without one', async () => {
    const { a, b } = await twoSessions();
    const reply = await a.request(`<rpc xmlns="${NC}"><lock><target><running/></target></lock></rpc>`);
    expect(reply.errors).toMatchObject([
      {
        type: 'rpc',
        tag: 'missing-attribute',
        info: { 'bad-attribute': 'message-id', 'bad-element': 'rpc' },
      },
    ]);
    expect((await b.lock('running')).ok).toBe(true);
  });

  it.each([
    ['', 'missing-element', /no operation/],
    ['<commit/><discard-changes/>', 'bad-element', /holds one operation/],
    ['<comit/>', 'operation-not-supported', /Did you mean "commit"/],
    ['<commit xmlns="urn:other"/>', 'operation-not-supported', new RegExp(`xmlns="${NC}"`)],
    ['<commit force="true"/>', 'unknown-attribute', /"force"/],
    ['<constructor/>', 'operation-not-supported', /"constructor"/],
  ])('refuses the content %j', async (content, tag, cause) => {
    const { a } = await twoSessions();
    expect((await a.rpc(content)).errors).toMatchObject([
      { type: 'protocol', tag, message: expect.stringMatching(cause) },
    ]);
  });

  it('gets a reply and no internal error, however a request is mutilated', async () => {
    const { server, a } = await twoSessions();
    const requests = [
      `<edit-config><target><candidate/></target><config>${box(item('x', '<weight nc:operation="create">1</weight>'))}</config></edit-config>`,
      '<get-data><datastore>ds:operational</datastore><xpath-filter>/box/item[id=1]</xpath-filter><with-origin/></get-data>',
      `<get><filter type="subtree">${named('start')}</filter></get>`,
      `<action><box xmlns="urn:test">${item('x', '<go/>')}</box></action>`,
      `<copy-config><target><candidate/></target><source><config>${named('y')}</config></source></copy-config>`,
    ].map((operation) => operation.match(/<(\w[\w-]*)[^<]*<\/\1>|<[^>]*>|[^<]+/g));
    const change = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', ...requests.flat()));
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...requests),
        fc.array(change, { maxLength: 3 }),
        async (tokens, changes) => {
          const mutilated = [...tokens];
          for (const [at, removed, added] of changes) mutilated.splice(at % tokens.length, removed, added);
          expect((await a.rpc(mutilated.join(''))).root).toBe('rpc-reply');
          expect(server.logged('internal error')).toEqual([]);
        },
      ),
      { seed: 6241, numRuns: 500 },
    );
  });
});

describe('a session that goes wrong', () => {
  it.each([
    ['a bad chunk header', (client) => client.write('\n#12x\n'), /not the start of a chunk header/],
    [
      'the older framing after agreeing on chunks',
      (client) => client.write(rpc(GET) + DELIMITER),
      /only base:1\.0/,
    ],
    [
      'the end of input within a message',
      (client) => client.channel.end('\n#50\n<rpc'),
      /middle of a message/,
    ],
  ])('is told of %s and closed', async (_, misbehave, cause) => {
    const { a } = await twoSessions();
    misbehave(a);
    expect((await a.receive()).errors).toMatchObject([
      { tag: 'malformed-message', message: expect.stringMatching(cause) },
    ]);
    expect(await a.closed).toBe(1);
  });

  it('is refused a message past the size limit before that has ended', async () => {
    const { a } = await twoSessions({ limits: { messageBytes: 1000 } });
    a.write(`\n#100\n${rpc('<get>', 7).replace('</rpc>', '').padEnd(100)}\n#1000000\n${' '.repeat(1000)}`);
    const reply = await a.receive();
    expect(reply.errors).toMatchObject([{ tag: 'too-big' }]);
    expect(reply.text).toContain('message-id="7"');
    expect(await a.closed).toBe(1);
  });

  it('is closed when it stalls within a message, while an idle one stays', async () => {
    stopClock();
    const { a, b } = await twoSessions({ limits: { messageTimeoutMs: 200 } });
    await done(a.lock('running'));
    b.write('\n');
    a.write('\n#50\n<rpc');
    await vi.waitUntil(() => a.stderr, 60_000);
    await a.closed;
    expect(a.stderr).toMatch(/message was not complete/);
    expect((await b.lock('running')).ok).toBe(true);
  });

  it('gets operation-failed for an internal error, whose details go to the log alone', async () => {
    const server = await serveWork(() => Promise.reject(new TypeError('a detail')));
    const client = await server.connect();
    const reply = await client.rpc('<work xmlns="urn:test"/>');
    expect(reply.errors).toMatchObject([{ tag: 'operation-failed' }]);
    expect(reply.text).not.toContain('a detail');
    expect(server.logged('internal error')).toMatchObject([{ session: 1, err: { message: 'a detail' } }]);
    expect((await client.commit()).ok).toBe(true);
  });
});

describe('large messages', () => {
  const items = (count) =>
    box(Array.from({ length: count }, (_, i) => item(`${i}`.padEnd(500, 'é'))).join(''));

  it('come in chunks of 16 to 64 KiB', async () => {
    const { a } = await twoSessions();
    await done(a.edit('running', items(300)));
    expect((await a.getConfig('running')).data.box.item).toHaveLength(300);
    expect(a.chunkSizes.length).toBeGreaterThan(10);
    for (const size of a.chunkSizes.slice(0, -1)) expect(size).toSatisfy((n) => n >= 16384 && n <= 65536);
  });

  it('wait for a client that does not read, hold up nobody else, and show the data as it was', async () => {
    const { a, b } = await twoSessions();
    await done(a.edit('running', items(3000)));
    a.channel.pause();
    a.send(rpc(GET));
    a.send(rpc('<lock><target><candidate/></target></lock>'));
    await vi.waitUntil(() => a.channel.readableLength >= 2 ** 21, 20_000);
    await done(b.edit('running', '<box xmlns="urn:test" nc:operation="delete"/>'));
    await done(b.lock('candidate'));
    a.channel.resume();
    expect((await a.receive()).data.box.item).toHaveLength(3000);
    expect(await tagsOf(a.receive())).toEqual(['lock-denied']);
  });
});

describe('the server', () => {
  it('runs several sessions on one connection, each with its own locks', async () => {
    const { a } = await twoSessions();
    const second = await (await Client.open(a.ssh)).exchangeHellos();
    await done(second.lock('running'));
    expect(await tagsOf(a.lock('running'))).toEqual(['lock-denied']);
    await done(second.rpc('<close-session/>'));
    expect((await a.lock('running')).ok).toBe(true);
  });

  it('turns a session away at its limit, until another has ended', async () => {
    const { server, a } = await twoSessions({ limits: { sessions: 2 } });
    await expect(server.connect()).rejects.toThrow(/limit of 2 sessions/);
    await a.close();
    expect((await server.connect()).sessionId).toBe(3);
  });

  it('answers the request under way before it stops, and starts no other', async () => {
    stopClock();
    const finishers = [];
    const server = await serveWork(() => new Promise((resolve) => finishers.push(resolve)));
    const [busy, idle] = [await server.connect(), await server.connect()];
    busy.send(rpc('<work xmlns="urn:test"/>'));
    busy.send(rpc('<work xmlns="urn:test"/>'));
    await vi.waitUntil(() => finishers.length > 0, 60_000);
    const stopped = server.close();
    await idle.closed;
    finishers[0]();
    expect((await busy.receive()).ok).toBe(true);
    await Promise.all([busy.closed, stopped]);
    expect([busy.stderr, finishers.length]).toEqual(['The server is shutting down.\n', 1]);
  });

  it('stops although a request never finishes', async () => {
    stopClock();
    const run = vi.fn(() => new Promise(() => {}));
    const server = await serveWork(run, { limits: { shutdownTimeoutMs: 50 } });
    const client = await server.connect();
    client.send(rpc('<work xmlns="urn:test"/>'));
    await vi.waitUntil(() => run.mock.calls.length > 0, 60_000);
    const stopped = server.close();
    vi.advanceTimersByTime(50);
    await stopped;
    expect(await client.closed).toBe(1);
  });

  it('keeps its first password for the next start when its port is taken', async () => {
    const [first, second] = [await serve(), await serve()];
    const fresh = { dataDir: `${second.dataDir}-new`, adminPassword: undefined };
    await expect(second.restart({ ...fresh, port: first.port })).rejects.toThrow(/EADDRINUSE/);
    expect((await second.restart(fresh)).createdPassword).toMatch(/^\w{24}$/);
  });

  it('refuses a data directory that another server uses', async () => {
    const { dataDir } = await serve();
    await expect(serve({ dataDir })).rejects.toThrow(/another/i);
  });
});
