// The release test can fail: each case changes a copy of what release 0.1.0 has, and takes that for the current build.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../support/cli.js';
import { FIXTURES } from './build.js';
import { Facts, findBreaks } from './facts.js';
import { findTypeBreaks } from './library.js';

const RELEASE = join(FIXTURES, 'releases/0.1.0');

function breaksAfter(file, from, to) {
  const text = readFileSync(join(RELEASE, file), 'utf8');
  expect(text).toContain(from);
  return findBreaks(Facts.parse(text), Facts.parse(text.replace(from, to)));
}

it.each([
  ['help.txt', '  --demo\n', '', 'signalbox > serve > --demo is gone'],
  [
    'help.txt',
    'default=2022',
    'default=830',
    'signalbox > serve > --port was "<> default=2022", and is "<> default=830"',
  ],
  ['help.txt', 'choices=auto,text,json', 'choices=auto,json', '--log-format was'],
  ['runs.txt', 'exit 2', 'exit 1', 'signalbox no-such-command was "exit 2", and is "exit 1"'],
  ['runs.txt', 'headend\ttype=string', 'headend\ttype=object', 'signalbox-sr:headend was "type=string"'],
  ['runs.txt', '  valid\t', '  ok\t', 'JSON > valid is gone'],
  [
    'server.txt',
    'signalbox_commits_total',
    'signalbox_commits',
    'HTTP > GET /metrics > signalbox_commits_total is gone',
  ],
  ['server.txt', 'capability:candidate:1.0', 'capability:candidate:2.0', 'capability:candidate:1.0 is gone'],
  [
    'server.txt',
    'list config [color endpoint]',
    'list config [color]',
    'policies > policy was "list config [color endpoint]',
  ],
  ['server.txt', 'range=1..65535', 'range=1..1000', 'and is "leaf config type=uint'],
  [
    'server.txt',
    'rollback\toperation\n   input\tinput requires=id',
    'rollback\toperation\n   input\tinput requires=id,comment',
    'signalbox-history:rollback > input was',
  ],
  ['library.txt', 'appTag\t"no-slot"', 'appTag\t"other"', 'shelves.ts > rule > 0 > appTag was'],
])('names a break in %s: %j becomes %j', (file, from, to, message) => {
  expect(breaksAfter(file, from, to)).toEqual([expect.stringContaining(message)]);
});

it.each([
  ['help.txt', '  --demo\n', '  --demo\n  --new\t<>\n'],
  ['help.txt', 'choices=auto,text,json', 'choices=auto,text,logfmt,json'],
  ['runs.txt', '  valid\t', '  more\ttype=array\n  valid\t'],
  ['server.txt', 'range=1..65535', 'range=0..65535'],
  ['server.txt', 'input requires=identifier', 'input'],
])('lets an addition to %s pass: %j becomes %j', (file, from, to) => {
  expect(breaksAfter(file, from, to)).toEqual([]);
});

function typeBreaksAfter(changes) {
  const root = scratch({
    'package.json': '{"name": "signalbox", "type": "module", "exports": {"types": "./signalbox.d.ts"}}',
  });
  cpSync(join(RELEASE, 'types'), root, { recursive: true });
  for (const [name, from, to] of changes) {
    const text = readFileSync(join(root, name), 'utf8');
    expect(text).toContain(from);
    writeFileSync(join(root, name), text.replace(from, to));
  }
  return findTypeBreaks(root, join(RELEASE, 'types')).join('\n');
}

it('names a member that is gone, a type that is gone, and an option that has become required', () => {
  const breaks = typeBreaksAfter([
    ['application.d.ts', 'readonly appTag?: string | undefined;', ''],
    ['application.d.ts', 'text(names: string): string | undefined;', ''],
    ['signalbox.d.ts', 'RpcContext, Value, }', 'RpcContext, }'],
    ['signalbox.d.ts', 'readonly port?: number | undefined', 'readonly port: number'],
  ]);
  for (const name of ["'appTag'", "'text'", "'Value'", "'port'"]) expect(breaks).toContain(name);
});

it('lets new options and members pass', () => {
  const breaks = typeBreaksAfter([
    ['application.d.ts', 'flag(names: string): boolean;', 'flag(names: string): boolean; size(): number;'],
    ['signalbox.d.ts', 'readonly routing?', 'readonly store?: string; readonly routing?'],
  ]);
  expect(breaks).toBe('');
});
