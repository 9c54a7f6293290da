// What we send for notifications, access control and history, as yanglint judges it by the published modules.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it, vi } from 'vitest';
import { deny, desk, emit, serveSite, site, subscribe, YANG } from '../../server/access/nacm.js';
import { done, kill } from '../../server/model.js';
import { scratch } from '../../support/cli.js';
import { NC } from '../../support/client.js';
import { stopClock } from '../../support/clock.js';
import { moduleText } from '../../support/schema.js';
import { program, reference, run } from '../support/outside.js';

const published = (file) => reference('yang/published', `${file}.yang`);
const HISTORY = 'xmlns="urn:signalbox:signalbox-history"';

/** The published module with the verified erratum 3957 of RFC 6470. */
const corrected = () =>
  readFileSync(published('ietf-netconf-notifications@2012-02-06'), 'utf8').replace(
    `"../confirm-event != 'timeout'"`,
    `"confirm-event != 'timeout'"`,
  );

async function yanglint(files, ...args) {
  const cwd = scratch({
    'test.yang': moduleText('test', YANG, 't'),
    'ietf-netconf-notifications.yang': corrected(),
    ...files,
  });
  const searched = ['-p', reference('yang/published'), '-p', resolve('yang/modules/netconf')];
  const { status, stderr } = await run(
    program('yanglint', 'libyang2-tools'),
    ['-Q', ...searched, join(cwd, 'test.yang'), ...args],
    { cwd },
  );
  return status === 0 ? 'valid' : stderr;
}

it('sends notifications of every kind that yanglint accepts', async () => {
  stopClock();
  const config = site(`<name>hq</name>${desk(1, 'ann')}`);
  const { server, admin, ann } = await serveSite([], { config });
  await done(admin.edit('candidate', site('<name>new</name>')));
  await done(admin.commit('<confirmed/><confirm-timeout>1</confirm-timeout>'));
  await emit(admin, 'test:alarm', { level: 3, text: 'é <&>' });
  await emit(admin, "/test:site/desk[floor='1'][owner='ann']/called", { by: 'bob' });
  await done(kill(admin, (await server.connect()).sessionId));
  // The commit times out, and an unlock, even a vain one, waits until it has been undone.
  vi.advanceTimersByTime(1000);
  await admin.unlock('running');
  const stop = new Date(Date.now() + 3000).toISOString();
  await done(subscribe(ann, `<startTime>2000-01-01T00:00:00Z</startTime><stopTime>${stop}</stopTime>`));
  vi.advanceTimersByTime(3001);

  const sent = [];
  while (!sent.at(-1)?.text.includes('<notificationComplete')) sent.push(await ann.notification());
  expect(new Set(sent.map(({ body }) => Object.keys(body)[1]))).toEqual(
    new Set([
      ...[
        'netconf-session-start',
        'netconf-session-end',
        'netconf-config-change',
        'netconf-confirmed-commit',
      ],
      ...['alarm', 'site', 'replayComplete', 'notificationComplete'],
    ]),
  );
  const modules = ['ietf-netconf-notifications.yang', published('nc-notifications@2008-07-14')];
  const judge = (text) =>
    yanglint(
      { 'state.xml': config, 'event.xml': text },
      ...modules,
      '-t',
      'nc-notif',
      '-O',
      'state.xml',
      'event.xml',
    );
  for (const { text } of sent) expect(await judge(text), text).toBe('valid');
  expect(await judge(sent[0].text.replace(/<username>.*/, ''))).toContain('username');
});

it('reports rules, streams and commits, and answers for the history, as yanglint accepts', async () => {
  const { admin } = await serveSite([deny('read', { path: '/t:site/t:desk/t:pin' })], {
    config: site('<name>a</name>'),
  });
  await done(admin.edit('running', site(`<name>b</name><queue>x</queue>${desk(1, 'ann')}`)));
  const modules = [
    ...['ietf-netconf@2011-06-01', 'ietf-netconf-acm@2018-02-14', 'nc-notifications@2008-07-14'].map(
      published,
    ),
    resolve('yang/modules/signalbox/signalbox-history@2027-01-02.yang'),
  ];
  const [, state] = /<data>(.*)<\/data>/s.exec((await admin.get('/nacm | /netconf | /commits')).text);
  expect(state).toMatch(/<denied-operations>/);
  expect(await yanglint({ 'state.xml': state }, ...modules, '-t', 'data', '-e', 'state.xml')).toBe('valid');

  for (const operation of [
    `<get-commit ${HISTORY}><id>2</id></get-commit>`,
    `<rollback ${HISTORY}><id>1</id></rollback>`,
  ]) {
    const request = `<rpc xmlns="${NC}" message-id="1">${operation}</rpc>`;
    const { text, errors } = await admin.request(request);
    expect(errors).toEqual([]);
    const files = { 'rpc.xml': request, 'reply.xml': text };
    expect(await yanglint(files, ...modules, '-t', 'nc-reply', '-R', 'rpc.xml', 'reply.xml')).toBe('valid');
  }
});
