import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { signalbox } from '../support/cli.js';

/** By the command's words; the program itself has none. */
const helps = new Map();

function readHelp(words) {
  const { stdout } = signalbox([...words, '--help']);
  helps.set(words.join(' '), stdout);
  const listed = /^Commands:\n(.*?)\n\n/ms.exec(stdout)?.[1] ?? '';
  for (const [name] of listed.matchAll(/(?<=^ {2})(?!help)[a-z]+/gm)) readHelp([...words, name]);
}

beforeAll(() => readHelp([]));

const flagsIn = (text) => [...new Set(text.match(/(?<![\w-])--[a-z][a-z\d-]*/g))].sort();
const flagsOf = (command) => flagsIn((helps.get(command).match(/^ {2}--\S+/gm) ?? []).join(' '));
const isRunnable = (command) => !helps.get(command).includes('\nCommands:');

it('has a section in the reference for each command, with its flags and no others', () => {
  const sections = readFileSync('docs/commands.md', 'utf8').matchAll(/^### (.*)\n+```text\n([^`]*)```/gm);
  const documented = [...sections].map(([, command, usage]) => [command, flagsIn(usage)]);
  const actual = [...helps.keys()].filter(isRunnable).map((command) => [command, flagsOf(command)]);
  expect(actual).toContainEqual(['user list', ['--data-dir', '--json']]);
  expect(Object.fromEntries(documented)).toEqual(Object.fromEntries(actual));
});

it('shows examples for each command, with flags that exist', () => {
  for (const [command, help] of helps) {
    const examples = help.split('\nExamples:\n')[1]?.match(/^ {2}signalbox .*/gm) ?? [];
    expect(examples.length, command).toBeGreaterThan(0);
    for (const example of isRunnable(command) ? examples : []) {
      expect(example).toContain(`signalbox ${command} `);
      expect(flagsOf(command)).toEqual(expect.arrayContaining(flagsIn(example)));
    }
  }
});
