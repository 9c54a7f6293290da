import { expect, it } from 'vitest';
import { signalbox } from '../support/cli.js';
import { ACCEPT, ietf, prefixSet, prefixSets } from '../support/policy.js';

const DRAFT = ['--module', 'ietf-routing-policy@2018-06-25'];
const convert = (input: string, ...flags: string[]) =>
  signalbox(['convert', '-', '--to', 'xml', ...flags], { input });

it("turns the draft's policy into one that validates with the default modules", () => {
  const input = ietf({
    sets: prefixSets(prefixSet('s', 'mixed', '10.0.0.0/8 8 24', '2001:db8::/32 32 48')),
    policies: { p: [{ actions: { 'set-preference': 7, ...ACCEPT } }] },
  }).replaceAll('mask-length', 'masklength');
  const { stdout } = convert(input, '--model', 'ietf', ...DRAFT);
  expect(stdout).toMatch(/<mode>ipv4<.*<mode>ipv6<.*<set-route-preference>7</s);
  expect(signalbox(['validate', '-'], { input: stdout }).status).toBe(0);
});

it('prints nothing, and gives the line, when something has no equivalent', () => {
  const input = ietf({ policies: { p: [{ actions: { 'set-application-tag': 7 } }] } }).replace(
    '<set-',
    '\n<set-',
  );
  expect(convert(input, '--model', 'openconfig')).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^<stdin>:2:1: .*OpenConfig has no action like set-application-tag\./),
  });
});
