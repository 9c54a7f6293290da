// Key files as ssh-keygen writes them. Its fingerprints are the oracle, and OpenSSH's client logs in.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../../support/cli.js';
import { DELIMITER, helloOf } from '../../support/client.js';
import { serve } from '../../support/server.js';
import { program, run } from '../support/outside.js';

function workbench() {
  const cwd = scratch();
  const keygen = (...args) =>
    execFileSync(program('ssh-keygen', 'openssh-client'), ['-q', ...args], {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  return {
    cwd,
    keygen,
    make: (name, ...args) => keygen('-f', name, '-N', '', '-C', 'zoë@lab', ...args),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    add(user, content, dataDir = 'data') {
      writeFileSync(join(cwd, 'given'), content);
      return signalbox(['user', 'add', user, '--key', 'given', '--data-dir', dataDir], { cwd });
    },
  };
}

const fingerprintsIn = (text) => text.match(/SHA256:\S+/g);

it.each([
  ['ed25519', '256', ['RFC4716']],
  ['rsa', '2048', ['RFC4716', 'PKCS8', 'PEM']],
  ['ecdsa', '256', ['RFC4716', 'PKCS8']],
  ['ecdsa', '384', ['RFC4716', 'PKCS8']],
  ['ecdsa', '521', ['RFC4716', 'PKCS8']],
])('logs in with an %s key of %s bits that was given in any form', async (type, bits, formats) => {
  const { cwd, keygen, make, read, add } = workbench();
  const server = await serve();
  make('id', '-t', type, '-b', bits);
  const forms = [read('id.pub'), ...formats.map((format) => keygen('-e', '-m', format, '-f', 'id.pub'))];
  const continued = forms[1].replace(/^Comment.*/m, 'Subject: zoe\nComment: "two \\\nlines"');
  expect(keygenImport(continued)).toContain(forms[0].split(' ')[1]);
  for (const [index, form] of [...forms, continued].entries()) {
    const user = `user${index}`;
    const options = ['BatchMode=yes', 'IdentitiesOnly=yes', 'IdentityAgent=none', 'StrictHostKeyChecking=no'];
    const args = [...options, 'UserKnownHostsFile=/dev/null'].flatMap((option) => ['-o', option]);
    expect(fingerprintsIn(add(user, form, server.dataDir).stdout)).toEqual(
      fingerprintsIn(keygen('-lf', 'id.pub')),
    );
    const { stdout } = await run(
      program('ssh', 'openssh-client'),
      ['-F', 'none', ...args, '-i', 'id', '-p', `${server.port}`, `${user}@127.0.0.1`, '-s', 'netconf'],
      { cwd, input: helloOf('1.0') + DELIMITER },
    );
    expect(stdout).toContain('<session-id>');
  }

  function keygenImport(text) {
    writeFileSync(join(cwd, 'exported'), text);
    return keygen('-i', '-f', 'exported');
  }
});

it('reads several keys in several forms, however an editor has saved them', () => {
  const { keygen, make, read, add } = workbench();
  const types = ['ed25519', 'ecdsa', 'rsa'];
  for (const type of types) make(type, '-t', type);
  const parts = [
    '# ours',
    read('ed25519.pub'),
    keygen('-ef', 'ecdsa.pub'),
    keygen('-ef', 'rsa.pub', '-m', 'PEM'),
  ];
  const text = parts.join('\n');
  const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
  const expected = types.flatMap((type) => fingerprintsIn(keygen('-lf', `${type}.pub`)));
  for (const content of [
    windows,
    text.replaceAll('\n', '\r'),
    Buffer.from(text, 'latin1'),
    Buffer.from(windows, 'utf16le'),
    Buffer.from(windows, 'utf16le').swap16(),
  ])
    expect(fingerprintsIn(add('ada', content).stdout)).toEqual(expected);
});

it('says in one sentence what else ssh-keygen has written', () => {
  const { cwd, keygen, make, read, add } = workbench();
  make('id', '-t', 'ed25519');
  make('dsa', '-t', 'dsa');
  for (const format of ['PEM', 'PKCS8']) make(format, '-t', 'ecdsa', '-m', format);
  keygen('-s', 'PEM', '-I', 'ada', 'id.pub');
  writeFileSync(join(cwd, 'known_hosts'), `router ${read('id.pub')}`);
  keygen('-Hf', 'known_hosts');
  for (const [content, what] of [
    ...['id', 'PEM', 'PKCS8'].map((name) => [read(name), 'is a private key']),
    [read('id-cert.pub'), 'is an SSH certificate'],
    [keygen('-ef', 'id-cert.pub'), 'is an SSH certificate'],
    [read('dsa.pub'), 'is a DSA key'],
    [keygen('-ef', 'dsa.pub'), 'is a DSA key'],
    [keygen('-ef', 'dsa.pub', '-m', 'PKCS8'), 'is a DSA key'],
    [read('known_hosts'), 'known_hosts line'],
    [keygen('-lf', 'id.pub'), 'fingerprint'],
  ]) {
    expect(add('ada', content)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(new RegExp(`^.*${what}.*; (give|make) .*\\.\\n$`)),
    });
  }
});
