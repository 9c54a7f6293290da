// The examples in the pages on access, history and events, run as they are printed.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { serve } from '../../support/server.js';
import { done, named, nameIn, serveBox } from '../model.js';
import { nextEvent, outcome } from './nacm.js';

function examplesIn(page: string) {
  const text = readFileSync(new URL(`../../../docs/${page}.md`, import.meta.url), 'utf8');
  return Array.from(text.matchAll(/```xml\n(.*?)```/gs), ([, xml]) => xml.split('\n\n')).flat();
}

it('lets the peering group change every policy but one', async () => {
  const server = await serve({ modules: [{ name: 'ietf-routing-policy' }] });
  await done((await server.connect()).edit('running', examplesIn('access')[0]));
  const bob = await server.connectAs('bob');
  const policy = (name) => `<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
    <policy-definitions><policy-definition><name>${name}</name></policy-definition></policy-definitions></routing-policy>`;
  expect(await outcome(bob.edit('running', policy('peer-in')))).toBe('ok');
  expect(await outcome(bob.edit('running', policy('transit-in')))).toBe('access-denied');
});

it('commits, lists, shows, rolls back and subscribes', async () => {
  const [list, commit, show, rollback, subscribe] = examplesIn('history-and-events');
  const client = await (await serveBox()).connect();
  await done(client.edit('running', named('old')));
  await done(client.edit('candidate', named('new')));
  await client.must(commit);
  expect((await client.must(list)).data.commits.commit[1].comment).toBe('Prefer the new peer');
  expect((await client.must(show)).body.differences['yang-patch'].edit.value).toEqual({ name: 'new' });
  await client.must(rollback);
  expect(await nameIn(client, 'running')).toBe('old');
  await client.must(subscribe);
  expect(await nextEvent(client)).toHaveProperty('netconf-config-change');
});
