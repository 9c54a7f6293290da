import { setImmediate } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { routingApplications } from '../../../app/applications.js';
import { NC } from '../../support/client.js';
import { IMPACT } from '../../support/impact.js';
import { serve } from '../../support/server.js';
import { dynamic, linkState, policy, square, sr } from '../../support/sr-xml.js';
import { done } from '../model.js';

/** While `held`, working out SR paths takes steps without getting on, as it would on a huge network. */
const watch = vi.hoisted(() => ({ held: false, steps: 0 }));

vi.mock('../../../routing/sr/update.js', async (original) => {
  const module = await original();
  return {
    ...module,
    *update(...args) {
      for (; watch.held; watch.steps++) yield;
      return yield* module.update(...args);
    },
  };
});

const REQUESTS = {
  'simulate-failure': `<simulate-failure xmlns="${IMPACT}"><each-link/></simulate-failure>`,
  'preview-commit': `<preview-commit xmlns="${IMPACT}"/>`,
  validate: '<validate><source><candidate/></source></validate>',
  commit: '<commit/>',
};

const LEAVING = {
  'drops the connection': (client) => client.drop(),
  'closes the channel': async (client) => client.channel.close(),
  'is killed': (client, other) =>
    done(other.rpc(`<kill-session><session-id>${client.sessionId}</session-id></kill-session>`)),
};

it.each([
  ...Object.keys(REQUESTS).map((operation) => [operation, 'drops the connection']),
  ['simulate-failure', 'closes the channel'],
  ['commit', 'is killed'],
])('stops %s when its client %s', async (operation, way) => {
  watch.held = false;
  const server = await serve({ applications: routingApplications() });
  const [client, other] = [await server.connect(), await server.connect()];
  await done(client.edit('running', square() + sr({ policies: [policy([dynamic()])] })));
  await done(client.edit('candidate', linkState('r1-r2', false)));
  Object.assign(watch, { held: true, steps: 0 });
  client.send(`<rpc xmlns="${NC}" message-id="9">${REQUESTS[operation]}</rpc>`);
  await vi.waitFor(() => expect(watch.steps).toBeGreaterThan(0), { timeout: 30_000 });
  await LEAVING[way](client, other);
  await vi.waitFor(() => expect(server.logged('request cancelled')).toMatchObject([{ operation }]), {
    timeout: 30_000,
  });
  const { steps } = watch;
  for (let turn = 0; turn < 10; turn++) await setImmediate();
  expect(watch.steps).toBe(steps);
  await done(other.lock('running'));
  expect((await other.getConfig('running')).text).not.toContain('>false<');
  expect(server.logged('internal error')).toEqual([]);
});
