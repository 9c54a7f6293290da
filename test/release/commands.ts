// The command: what its help names, and the exit statuses and JSON of real runs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/cli.js';
import { DEMO, INPUTS } from './build.js';
import { Facts } from './facts.js';

/** `<file>` and `<name>` are alike to a caller, but `[file]` and `<file...>` are not. */
const anonymous = (usage: string) => usage.replace(/([<[]).*?((?:\.\.\.)?[>\]])(?= |$)/g, '$1$2');

function addHelp(build, words: string[], facts: Facts) {
  const help = build.run([...words, '--help']).stdout;
  // A long description goes on in lines that are indented further.
  const text = help.replace(/\n {8,}/g, ' ');
  facts.at('arguments', anonymous(/^Usage: .*?\[options\] ?(.*)/.exec(text)?.[1] ?? ''));
  for (const [, short, flag, value = '', about] of text.matchAll(
    /^ {2}(?:(-\w), )?(--[\w-]+)(?: (\S+))? {2,}(.*)/gm,
  )) {
    const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(about)?.[1].match(/[\w-]+/g);
    const preset = /default: "?([^")]*)/.exec(about)?.[1];
    const settings = [
      short && `short=${short}`,
      choices && `choices=${choices}`,
      preset && `default=${preset}`,
    ];
    facts.at(flag, [anonymous(value), ...settings].filter(Boolean).join(' '));
  }
  for (const [, limit] of text.matchAll(/^ {2}([a-z-]+)=\S+ {2}/gm)) facts.at('--limit').at(limit);
  const listed = /^Commands:\n(.*?)\n\n/ms.exec(text)?.[1] ?? '';
  for (const [name] of listed.matchAll(/(?<=^ {2})(?!help)[a-z-]+/gm))
    addHelp(build, [...words, name], facts.at(name));
}

export function readHelp(build) {
  const facts = new Facts();
  addHelp(build, [], facts.at('signalbox'));
  return facts;
}

/** In order. Each line is the name of its facts, so a line that is edited counts as gone: add new ones instead. */
const RUNS = [
  '--version',
  'no-such-command',
  'validate DEMO change.xml --json',
  'validate invalid.xml --json',
  'convert edge.xml --to json --model openconfig',
  'evaluate DEMO --policy sanity customer-in --prefix 198.51.100.16/28 --neighbor 192.0.2.101 --as-path 64500 --community 64496:80 --med 5 --json',
  'evaluate DEMO --context from-transits --routes routes/neighbors.jsonl --json',
  'evaluate DEMO --context to-transits --direction export --routes routes/neighbors.jsonl --each --json',
  'topology graph.json --headend ams --delay-unit ms --json',
  'paths DEMO --fail-node fra --json',
  'impact BEFORE AFTER --routes-dir routes --json',
  'user add ada --data-dir DATA',
  'user add ada --key KEY --data-dir DATA',
  'user list --json --data-dir DATA',
  'restore graph.json --data-dir DATA',
  'restore BACKUP --json --data-dir DATA',
  'backup COPY --json --data-dir DATA',
];

/** A folder whose files are merged in this order. */
const gather = (files: string[]) =>
  scratch(Object.fromEntries(files.map((file, index) => [`${index}.xml`, readFileSync(file)])));

/** `stored` is the folder of a release's data, which has a backup and a public key. */
export function readRuns(build, stored: string) {
  const folder = scratch();
  const names = {
    DEMO,
    BEFORE: gather([...DEMO, join(INPUTS, 'vpn.xml')]),
    AFTER: gather([...DEMO, join(INPUTS, 'vpn.xml'), join(INPUTS, 'change.xml')]),
    DATA: join(folder, 'data'),
    COPY: join(folder, 'copy'),
    KEY: join(stored, 'key.pub'),
    BACKUP: join(stored, 'backup.gz'),
  };
  const facts = new Facts();
  for (const line of RUNS) {
    const { status, stdout } = build.run(
      line.split(' ').flatMap((word) => names[word] ?? word),
      { input: 'a-password\n' },
    );
    const run = facts.at(`signalbox ${line}`, `exit ${status}`);
    if (!/(--|--to )json/.test(line) || stdout === '') continue;
    for (const text of line.includes('--each') ? stdout.trim().split('\n') : [stdout])
      run.at('JSON').addShape(JSON.parse(text));
  }
  return facts;
}
