import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { signalbox } from '../../support/cli.js';

it('gives the path that the manual shows for its example', () => {
  const [, input] = /```json\n(.*?)```/s.exec(readFileSync('docs/paths.md', 'utf8'));
  expect(signalbox(['paths', '-'], { input }).stdout).toContain('[16003] to b over a-b');
});
