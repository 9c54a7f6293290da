// A valid configuration that gives every routing application something to do.
import fc from 'fast-check';
import { BASE, interlocks } from '../../support/impact.js';
import { caseXml, randomCase } from '../../support/random-policies.js';
import { bindingSid, dynamic, explicit, policy, square, sr } from '../../support/sr-xml.js';
import {
  acl,
  attach,
  binding,
  PE,
  rdFilter,
  selector,
  sequence,
  tunnelPolicies,
  tunnels,
} from '../../support/tunnel-xml.js';

const [policies] = fc.sample(randomCase, { seed: 3, numRuns: 1 });

export const POLICY = caseXml(policies) + BASE;

export const TRANSPORT = [
  square({ 'r1-r2': { latency: 5, srlg: 1 } }),
  sr({
    affinities: ['red'],
    lists: { 'sl-1': [16002, 16004], 'sl-2': ['10.0.0.3', '10.0.0.4'], 'sl-3': ['2001:db8::4'] },
    policies: [
      policy([explicit({ 'sl-1': 1, 'sl-2': 2 }), dynamic()], { name: 'sr-1', ...bindingSid(15100) }),
      policy([dynamic(), explicit('sl-3')], { color: 2 }),
    ],
  }),
  tunnels({ l1: {}, t1: {}, g1: {}, t2: { 'sr-policy': { color: 1, endpoint: PE } } }),
  tunnelPolicies({ 'tp-1': sequence(['cr-lsp', 'lsp'], 2), 'tp-2': binding('t1') }),
  acl('acl-1', '!10.0.0.3/32', '10.0.0.0/24'),
  rdFilter(1, '64999:*'),
  selector('ts-1', { mode: 'permit', acl: 'acl-1', rd: 1, apply: 'tp-2' }, { mode: 'permit', apply: 'tp-1' }),
  attach('vpnv4', 'ts-1'),
].join('');

export const INTERLOCKS = interlocks(
  { name: 'il-1', context: 'peer', direction: 'import', 'newly-accepted': { 'max-routes': 1 } },
  { name: 'il-2', description: 'why-2', 'must-stay-up': { color: 1, endpoint: PE } },
);
