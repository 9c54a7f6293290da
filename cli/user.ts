import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { UsageError } from '../app/index.js';
import { jsonText, printableName } from '../base/index.js';
import { fingerprintOf, readKeyFile, Users } from '../service/index.js';
import { askPassword } from './ask-password.js';
import { DEFAULT_DATA_DIR, integerFrom, notDirectory } from './options.js';

interface UserOptions {
  readonly dataDir: string;
  readonly key?: string;
  readonly json?: boolean;
  /** False with --no-password. */
  readonly password?: boolean;
  readonly token?: string;
  readonly label?: string;
  readonly days?: number;
}

function print(line: string): void {
  process.stdout.write(`${printableName(line)}\n`);
}

async function add(name: string, { dataDir, key, password }: UserOptions): Promise<void> {
  const users = new Users(dataDir);
  if (key === undefined) {
    await users.add(name, password ? await askPassword(printableName(name)) : undefined);
    return print(`Added the user ${name} in ${dataDir}.`);
  }
  const keys = await readKeyFile(key);
  await users.addKeys(name, keys);
  for (const added of keys) print(`Added the key ${fingerprintOf(added)} to ${name} in ${dataDir}.`);
}

/** Only `add` makes a data directory: for the other commands a missing one is a mistake. */
function usersIn(dataDir: string): Users {
  if (existsSync(dataDir)) return new Users(dataDir);
  throw new UsageError(`There is no data directory ${dataDir}. Name the server's with --data-dir.`);
}

async function remove(name: string, { dataDir, key, token }: UserOptions): Promise<void> {
  const users = usersIn(dataDir);
  if (token !== undefined) {
    if (key !== undefined) throw new UsageError('Give --key or --token, not both.');
    await users.removeToken(name, token);
    return print(`Revoked the token ${token} of ${name}.`);
  }
  if (key === undefined) {
    await users.remove(name);
    return print(`Removed the user ${name}. SSH connections that are open stay open.`);
  }
  const keys = await readKeyFile(key);
  await users.removeKeys(name, keys);
  for (const removed of keys) print(`Removed the key ${fingerprintOf(removed)} from ${name}.`);
}

async function passwd(name: string, { dataDir }: UserOptions): Promise<void> {
  await usersIn(dataDir).setPassword(name, await askPassword(printableName(name)));
  print(`Set the password of ${name}.`);
}

/** The token alone goes to the standard output, so that a script can take it. */
async function token(name: string, { dataDir, label, days }: UserOptions): Promise<void> {
  const { id, text } = await usersIn(dataDir).addToken(name, { label, days });
  print(text);
  process.stderr.write(
    `It is shown only this once. To revoke it: signalbox user remove ${name} --token ${id}\n`,
  );
}

async function list({ dataDir, json }: UserOptions): Promise<void> {
  const users = (await usersIn(dataDir).all()).map(({ name, passwordHash, keys, tokens = [] }) => ({
    name,
    password: passwordHash !== undefined,
    keys: keys.map((key) => ({ type: key.type, fingerprint: fingerprintOf(key), comment: key.comment })),
    tokens: tokens.map(({ id, label, created, expires }) => ({ id, label, created, expires })),
  }));
  if (json) return void process.stdout.write(`${jsonText({ users }, 2)}\n`);
  for (const { name, password, keys, tokens } of users) {
    print(`${name}${password ? '' : ' (no password)'}`);
    for (const { type, fingerprint, comment } of keys) print(`  ${type} ${fingerprint} ${comment}`.trimEnd());
    for (const { id, label = '', expires } of tokens)
      print(`  token ${id} ${expires ? `until ${expires}` : 'without expiry'} ${label}`.trimEnd());
  }
}

export function addUserCommand(program: Command): void {
  const user = program.command('user').description('manage who may log in; a running server follows at once');
  const subcommand = (usage: string, description: string): Command =>
    user
      .command(usage)
      .description(description)
      .option('--data-dir <dir>', "the server's data directory", DEFAULT_DATA_DIR);

  subcommand('add <name>', 'add a user, with a password from the terminal or the standard input')
    .option(
      '--key <file>',
      'add these SSH public keys instead, to a new user or an existing one',
      notDirectory,
    )
    .option('--no-password', 'give it none: it logs in with a token or a client certificate')
    .action(add);
  subcommand('remove <name>', 'remove a user')
    .option('--key <file>', 'remove only these SSH public keys', notDirectory)
    .option('--token <id>', 'revoke only this token')
    .action(remove);
  subcommand('token <name>', 'make and print a token for RESTCONF and gNMI')
    .option('--label <text>', 'what it is for')
    .option(
      '--days <count>',
      'how long it is valid; without this, until it is revoked',
      integerFrom(1, 36_500),
    )
    .action(token);
  subcommand('passwd <name>', 'set a password, from the terminal or the standard input').action(passwd);
  subcommand('list', 'list the users with their keys and tokens').option('--json', 'print JSON').action(list);
}
