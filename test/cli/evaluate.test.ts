import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { context, POLICIES, TABLE } from '../routing/policy/contexts/setting.js';
import { scratch, signalbox } from '../support/cli.js';
import { ACCEPT, contexts, ietf, OC_ACCEPT, openconfig } from '../support/policy.js';

const prepend = { 'bgp-actions': { 'set-as-path-prepend': { 'repeat-n': 1 } } };
const MORE =
  ietf({
    policies: { outer: [{ conditions: { 'call-policy': 'in' }, actions: { ...ACCEPT, ...prepend } }] },
  }) + contexts(context('edge', { neighbor: '192.0.2.1' }));

function evaluate(args: string, routes: string | Buffer = TABLE) {
  const oc = openconfig({ policies: { all: [{ name: 'oc', actions: OC_ACCEPT }] } });
  const cwd = scratch({ 'policy.xml': POLICIES, 'more.xml': MORE, 'oc.xml': oc, routes });
  return signalbox(['evaluate', 'policy.xml', 'more.xml', ...args.split(' ')], { cwd });
}

const lines = (...each: string[]) => `${each.join('\n')}\n`;

describe('one route', () => {
  it('has a trace of why, with calls and changes', () => {
    expect(evaluate('--policy outer --prefix 198.51.100.0/24 --as-path 1 --local-as 64500')).toEqual({
      status: 0,
      stderr: '',
      stdout: lines(
        '198.51.100.0/24 is accepted by policy "outer", statement "1".',
        '',
        'Trace:',
        '    called policy "in", statement "bogons": no match on prefix-set "bogons"',
        '    called policy "in", statement "customers": match, return true',
        '        metric: none -> 5',
        '  policy "outer", statement "1": match, accept',
        '      as-path: 1 -> 64500 1',
        '',
        'Attributes, as changed:',
        '  metric   5',
        '  as-path  64500 1',
      ),
    });
  });

  it('is given by flags and printed as JSON', () => {
    const flags = '--community 1:2,no-export --community 1:1 --tag 10 --local-pref 0 --protocol static';
    expect(
      JSON.parse(evaluate(`--policy in --default-policy accept --prefix ::/0 ${flags} --json`).stdout),
    ).toMatchObject({
      routes: 1,
      accepted: 1,
      rejected: 0,
      modified: 0,
      result: {
        disposition: 'accept-route',
        route: { community: ['1:1', '1:2', '65535:65281'], tag: [10], 'local-pref': 0, protocol: 'static' },
        step: [{ matched: false }, { matched: false }],
      },
    });
  });

  it('may be rejected without the command failing', () => {
    expect(evaluate('--policy in --prefix ::/0')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^::\/0 is rejected by default\..*so the default applies\n$/s),
    });
  });

  it('runs in the model that is named', () => {
    expect(evaluate('oc.xml --policy all --model openconfig --prefix ::/0').stdout).toContain(
      'statement "oc"',
    );
  });
});

describe('a table', () => {
  it('has a summary, and no progress bar outside a terminal', () => {
    expect(evaluate('--policy in --routes routes', gzipSync(TABLE))).toEqual({
      status: 0,
      stderr: '',
      stdout: lines(
        '  5  routes',
        '  2  accepted   40.0%',
        '  3  rejected   60.0%',
        '  1  modified   20.0%',
        '',
        '  hits  policy  statement',
        '     2  in      bogons',
        '     2  in      customers',
      ),
    });
  });

  it('has its summary as JSON, for a chain in order', () => {
    expect(JSON.parse(evaluate('--policy in all --routes routes --json').stdout)).toEqual({
      routes: 5,
      accepted: 3,
      rejected: 2,
      modified: 1,
      statements: [
        { policy: 'in', statement: 'bogons', hits: 2 },
        { policy: 'in', statement: 'customers', hits: 2 },
        { policy: 'all', statement: '1', hits: 1 },
      ],
    });
  });

  it("has each route's result", () => {
    expect(evaluate('--policy in --routes routes --each').stdout.split('\n').slice(2)).toEqual([
      '198.51.100.0/24 from 192.0.2.1 is accepted by policy "in", statement "customers"',
      '198.51.100.0/24 from 2001:db8::2 is accepted by policy "in", statement "customers"; metric: 7 -> 5',
      '2001:db8::/32 from 192.0.2.1 is rejected by default',
      '',
    ]);
  });

  it("is narrowed to a context's neighbours", () => {
    const { stdout } = evaluate('--context edge --direction export --routes routes --each --json');
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toMatchObject(
      ['10.0.0.0/8', '198.51.100.0/24', '2001:db8::/32'].map((prefix) => ({
        policy: 'all',
        route: { prefix },
      })),
    );
  });

  it('cannot steer the terminal, and stays valid JSON', () => {
    const { stdout } = evaluate(
      '--policy all --routes routes --each --json',
      '{"prefix":"::/0","interface":"\\u009b2J"}',
    );
    expect(stdout).not.toContain('\u009b');
    expect(JSON.parse(stdout).route.interface).toBe('\u009b2J');
  });

  it('gives no result at all if it is cut off', () => {
    expect(evaluate('--policy in --routes routes --each', gzipSync(TABLE).subarray(0, -4))).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^signalbox: .*after 5 routes\. The gzip data is cut off\.\n$/),
    });
  });
});

describe('expected results', () => {
  const failing = lines(
    '{"prefix": "10.0.0.0/8", "expect": "accept"}',
    '{"prefix": "::/0", "expect": "reject"}',
    '{"prefix": "198.51.100.0/24", "expect": {"metric": null, "statement": "bogons", "modified": true}}',
  );

  it('pass however they are spelt', () => {
    const passing = lines(
      '{"prefix": "10.0.0.0/8", "expect": "REJECT_ROUTE"}',
      '{"prefix": "::/0", "expect": {"disposition": "reject", "policy": null, "community": []}}',
      '{"prefix": "198.51.100.0/24", "community": ["65535:65281", "1:1"], "expect": {"metric": "5", "community": ["no-export", "1:1"]}}',
      '{"prefix": "11.0.0.0/8"}',
    );
    expect(evaluate('--policy in --routes routes', passing)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Expected results: 3 passed, 0 failed\.\n$/),
    });
  });

  it('fail the command, with the line and the difference', () => {
    const { status, stdout } = evaluate('--policy in --routes routes', failing);
    expect(status).toBe(1);
    expect(stdout).toContain(
      lines(
        'routes:1: 10.0.0.0/8 is rejected by policy "in", statement "bogons"',
        '    disposition: expected accept-route, got reject-route',
        'routes:3: 198.51.100.0/24 is accepted by policy "in", statement "customers"',
        '    metric: expected none, got 5',
        '    statement: expected bogons, got customers',
        'Expected results: 1 passed, 2 failed.',
      ),
    );
  });

  it('fail it with --json and with --each too', () => {
    const { status, stdout } = evaluate(
      '--policy in --routes routes --json',
      '::/0 reject\n10.0.0.0/8 accept\n',
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout).expected).toEqual({
      passed: 1,
      failed: 1,
      mismatches: [
        {
          line: 2,
          prefix: '10.0.0.0/8',
          differences: ['disposition: expected accept-route, got reject-route'],
        },
      ],
    });
    expect(evaluate('--policy in --routes routes --each', failing)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('1 passed, 2 failed'),
    });
  });

  it('fail for a route that the context does not have', () => {
    expect(evaluate('--context edge --routes routes', '::/0 reject\n')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("neighbor: not one of the context's"),
    });
  });

  it.each([
    ['{}', 'is empty, and so could never fail'],
    ['"maybe"', '"maybe" is neither "accept" nor "reject".'],
    ['{"locpref": 1}', '"locpref" cannot be expected'],
  ])('are refused as %s', (expected, reason) => {
    const { status, stderr } = evaluate(
      '--policy in --routes routes',
      `\n{"prefix": "::/0", "expect": ${expected}}`,
    );
    expect(status).toBe(1);
    expect(stderr).toContain('line 2');
    expect(stderr).toContain(reason);
  });
});

it.each([
  [2, '--prefix ::/0', 'with --policy or --context'],
  [2, '--policy in', 'with --routes or --prefix'],
  [2, '--policy in --routes routes --med 1', 'cannot be used with'],
  [2, '--policy in --prefix 10.0.0.0/33', 'is not an IP prefix'],
  [2, '--policy in --prefix ::/0 --protocol bpg', 'is not a known protocol'],
  [2, '--policy in --prefix ::/0 --local-address ::1 --local-address ::2', 'once for each address family'],
  [1, '--policy inn --prefix ::/0', 'There is no policy named "inn".'],
  [1, 'oc.xml --policy all --prefix ::/0', 'say which model you mean'],
  [1, '--policy outer --routes routes', 'no local-as is given'],
  [1, '--policy in --routes nowhere', 'The route file "nowhere" cannot be read: no such file or directory.'],
])('exits with %d for %s', (status, args, reason) => {
  const result = evaluate(args);
  expect(result).toEqual({ status, stdout: '', stderr: expect.stringContaining(reason) });
  expect(result.stderr).not.toContain('internal error');
});
