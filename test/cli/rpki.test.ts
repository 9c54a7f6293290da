import { describe, expect, it } from 'vitest';
import {
  edge,
  FILES,
  NEW_STATES,
  NO_VRPS,
  POLICY,
  ROUTER,
  STATES,
  vrpFile,
} from '../routing/rpki/setting.js';
import { scratch, signalbox } from '../support/cli.js';

function run(command: string) {
  const configurations = {
    'bare.xml': POLICY + edge(),
    'old.xml': POLICY + edge() + vrpFile('vrps.json'),
    'cut.xml': edge({ ietf: undefined }) + vrpFile('cut.json'),
    'plain.xml': edge({ ietf: undefined }),
    'rib.xml': POLICY + ROUTER,
    'new.xml': POLICY + edge() + vrpFile('new.json'),
  };
  const csv = 'ASN,IP Prefix,Max Length,Trust Anchor\nAS64500,192.0.2.0/24,24,a\n';
  return signalbox(command.split(' '), { cwd: scratch({ ...FILES, ...configurations, 'vrps.csv': csv }) });
}

const statesIn = ({ stdout }) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line)['rpki-state']);

describe('signalbox evaluate', () => {
  it('tells the state of one route', () => {
    const command = 'evaluate bare.xml --policy in --vrps vrps.json --prefix 192.0.2.0/25 --as-path 64500';
    expect(JSON.parse(run(`${command} --json`).stdout).result).toMatchObject({
      disposition: 'reject-route',
      statement: 'drop',
      'rpki-state': 'invalid',
    });
    expect(run(command).stdout).toMatch(/RPKI.*invalid/);
  });

  it('counts a table, and tells the state of each route', () => {
    const command = 'evaluate bare.xml --context edge --routes table --json';
    expect(JSON.parse(run(`${command} --vrps vrps.json`).stdout)).toMatchObject({ accepted: 4, rejected: 1 });
    expect(statesIn(run(`${command} --each --vrps vrps.json`))).toEqual(STATES);
  });

  it("takes --vrps in place of the configuration's file", () => {
    expect(
      statesIn(run('evaluate old.xml --policy in --routes table --json --each --vrps new.json')),
    ).toEqual(NEW_STATES);
  });

  it.each([
    ['', NO_VRPS],
    [' --vrps cut.json', 'The VRP file "cut.json" cannot be read at entry 1, line 2. The file is cut off'],
    [' --vrps vrps.csv', `The VRP file "vrps.csv" is a validator's CSV`],
    [' --vrps none.json', 'The VRP file "none.json" cannot be read: no such file or directory.'],
  ])('gives no result with the flags "%s"', (flags, cause) => {
    for (const routes of ['--routes table', '--prefix 10.0.0.0/8 --as-path 1'])
      expect(run(`evaluate bare.xml --policy in ${routes}${flags}`)).toEqual({
        status: 1,
        stdout: '',
        stderr: expect.stringContaining(cause),
      });
  });
});

it('signalbox rib leaves out what is invalid by --vrps', () => {
  const prefixes = (file) =>
    JSON.parse(run(`rib rib.xml --rib main --routes-dir . --vrps ${file} --json`).stdout).prefixes;
  expect([prefixes('vrps.json'), prefixes('new.json')]).toEqual([5, 4]);
  expect(run('rib rib.xml --rib main --routes-dir .')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(NO_VRPS),
  });
});

describe('signalbox impact', () => {
  it('tells what a new VRP file would do', () => {
    const { status, stdout } = run('impact old.xml new.xml --routes-dir . --json');
    expect(JSON.parse(stdout)).toMatchObject({
      'newly-accepted': 1,
      'newly-rejected': 2,
      rpki: { vrps: 5, 'newly-invalid': 2, 'newly-valid': 1, 'newly-not-found': 0 },
    });
    expect(status).toBe(0);
  });

  it('takes --vrps for both sides', () => {
    const { status, stdout } = run('impact plain.xml bare.xml --routes-dir . --vrps new.json --json');
    expect([status, JSON.parse(stdout)['newly-accepted']]).toEqual([0, 3]);
  });

  it('does not pass a file that cannot be read, even if no policy tests the state', () => {
    expect(run('impact plain.xml cut.xml --routes-dir .')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('The VRP file "cut.json" cannot be read'),
    });
  });

  it('does not pass a change that leaves a condition without VRPs', () => {
    expect(run('impact old.xml bare.xml --routes-dir .')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('no VRPs are loaded'),
    });
  });
});
