import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';

it.each([
  ['serve --port 0 --data-dir file', 1, 'signalbox: Cannot use file: not a directory.'],
  ['serve --port 0 --load folder', 2, 'has no .xml or .json file'],
  ['serve --port 0 --metrics-host 127.0.0.1', 2, 'signalbox: --metrics-host needs --metrics-port.'],
  ['serve --metrics-host=', 2, 'Expected an address'],
  ['user add ann --data-dir folder --key gone', 1, 'signalbox: Cannot use gone: no such file or directory.'],
  ['restore folder', 2, "'folder' is invalid for argument 'file'. It is a directory."],
])('answers `%s` with one line', (line, status, message) => {
  const result = signalbox(line.split(' '), { cwd: scratch({ file: '', 'folder/other': '' }) });
  expect(result).toEqual({ status, stdout: '', stderr: expect.stringMatching(/^.*\n$/) });
  expect(result.stderr).toContain(message);
});
