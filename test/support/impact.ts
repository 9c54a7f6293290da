// The routing applications over a small route table, and interlocks as XML.
import { routingApplications } from '../../app/applications.js';
import { FULL_ACCESS } from '../../datastore/access.js';
import { scratch } from './cli.js';
import { caller, configure } from './configure.js';
import { errorsOfAsync } from './data.js';
import { ACCEPT, contexts, ietf, prefixSet, prefixSets, xml } from './policy.js';

export const IMPACT = 'urn:signalbox:signalbox-impact';
export const A = '192.0.2.1';
export const B = '192.0.2.2';

export const jsonLines = (routes) => routes.map((route) => `${JSON.stringify(route)}\n`).join('');

/** 10.0.0.0/16 to 10.7.0.0/16 from A, and two routes from B. */
export const ROUTES = [
  ...Array.from({ length: 8 }, (_, i) => ({ prefix: `10.${i}.0.0/16`, neighbor: A, 'as-path': '64500' })),
  { prefix: '10.0.0.0/16', neighbor: B },
  { prefix: '2001:db8::/32', neighbor: B },
];

export const interlocks = (...interlock) => xml({ interlocks: { '@xmlns': IMPACT, interlock } });

/** Replaces the set that the policy "in" accepts. */
export const allow = (...entries) =>
  ietf({ sets: prefixSets({ ...prefixSet('allowed', 'ipv4', ...entries), '@nc:operation': 'replace' }) });

export const matching = (set, option?) => ({
  'match-prefix-set': { 'prefix-set': set, 'match-set-options': option },
});

export const peer = (members = {}) =>
  contexts({
    name: 'peer',
    'route-table': 'table',
    ietf: { 'apply-policy': { 'import-policy': 'in' } },
    ...members,
  });

/** The context "peer" accepts 5 of its 10 routes: those in 10.0.0.0/14. */
export const BASE =
  allow('10.0.0.0/14 16 16') +
  ietf({ policies: { in: [{ name: 'allowed', conditions: matching('allowed'), actions: ACCEPT }] } }) +
  peer();

export const LEAK = allow('0.0.0.0/0 0 32');

export function applicationsOver(files = {}) {
  return routingApplications({ routesDir: scratch({ table: jsonLines(ROUTES), ...files }) });
}

export async function impactOf(configuration, files = {}) {
  const system = await configure(applicationsOver(files), configuration);
  return Object.assign(system, {
    /** Of this edit, which is then discarded. */
    async preview(edit, parameters = {}, access = FULL_ACCESS) {
      await system.edit(edit, 'candidate');
      const report = await system.rpc('preview-commit', xml(parameters), access);
      await system.datastores.discard(caller());
      return report;
    },
    simulate: (parameters) => system.rpc('simulate-failure', xml(parameters)),
    /** The messages that an edit of running is refused with. */
    refusals: async (edit) => (await errorsOfAsync(system.edit(edit))).map(({ message }) => message),
  });
}
