import type { ParsedKey } from 'ssh2';
import { type ErrorTag, Refusal } from '../../yang/index.js';
import { fingerprintOf, isSameKey } from './keys.js';
import { hashPassword, randomPassword } from './password.js';
import { createToken, type TokenTerms } from './tokens.js';
import { createUsersReader, readUsersFile, type User, updateUsersFile } from './users-file.js';

const ADMIN = 'admin';

/** Names end up in XML, logs and terminals, and must be plain text in all of them (RFC 6242 §3). */
const USER_NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.@-]{0,63}$/u;

function refuse(tag: ErrorTag, message: string): never {
  throw new Refusal({ tag, message });
}

function newUser(name: string): User {
  if (USER_NAME.test(name)) return { name, passwordHash: undefined, keys: [] };
  return refuse(
    'invalid-value',
    `${JSON.stringify(name)} is not a user name: use up to 64 letters, digits and "_.@-", and start with none of ".@-".`,
  );
}

function hashOf(password: string): Promise<string> {
  return password === '' ? refuse('invalid-value', 'A password must not be empty.') : hashPassword(password);
}

/** The users of one data directory. A change applies to a running server's next login. */
export class Users {
  private readonly read: () => readonly User[];

  constructor(private readonly dataDir: string) {
    this.read = createUsersReader(dataDir);
  }

  async all(): Promise<readonly User[]> {
    return this.read();
  }

  async find(name: string): Promise<User | undefined> {
    return (await this.all()).find((user) => user.name === name);
  }

  async add(name: string, password: string | undefined): Promise<void> {
    const user = {
      ...newUser(name),
      passwordHash: password === undefined ? undefined : await hashOf(password),
    };
    await this.update(name, (old) =>
      old ? refuse('data-exists', `The user "${name}" exists already.`) : user,
    );
  }

  /** Creates the user if need be, without a password. */
  async addKeys(name: string, keys: readonly ParsedKey[]): Promise<void> {
    await this.update(name, (user = newUser(name)) => {
      const byFingerprint = new Map<string, ParsedKey>();
      for (const key of [...user.keys, ...keys]) {
        const fingerprint = fingerprintOf(key);
        if (!byFingerprint.has(fingerprint)) byFingerprint.set(fingerprint, key);
      }
      return { ...user, keys: [...byFingerprint.values()] };
    });
  }

  async setPassword(name: string, password: string): Promise<void> {
    const passwordHash = await hashOf(password);
    await this.updateExisting(name, (user) => ({ ...user, passwordHash }));
  }

  /** Returns the token's text, which is stored nowhere. */
  async addToken(name: string, terms: TokenTerms): Promise<{ id: string; text: string }> {
    const { token, text } = createToken(terms);
    await this.updateExisting(name, (user) => ({ ...user, tokens: [...(user.tokens ?? []), token] }));
    return { id: token.id, text };
  }

  async removeToken(name: string, id: string): Promise<void> {
    await this.updateExisting(name, ({ tokens = [], ...user }) => {
      if (!tokens.some((token) => token.id === id))
        refuse(
          'data-missing',
          `The user "${name}" has no token with that id. "signalbox user list" shows the ids.`,
        );
      return { ...user, tokens: tokens.filter((token) => token.id !== id) };
    });
  }

  async remove(name: string): Promise<void> {
    await this.updateExisting(name, () => undefined);
  }

  async removeKeys(name: string, keys: readonly ParsedKey[]): Promise<void> {
    await this.updateExisting(name, (user) => {
      const absent = keys.find((key) => !user.keys.some((held) => isSameKey(held, key)));
      if (absent) refuse('data-missing', `The user "${name}" has no key ${fingerprintOf(absent)}.`);
      return { ...user, keys: user.keys.filter((held) => !keys.some((key) => isSameKey(held, key))) };
    });
  }

  /** Creates `admin` at a server's first start. Returns its password if that had to be made up. */
  async createAdminOnce(givenPassword: string | undefined): Promise<string | undefined> {
    const before = await readUsersFile(this.dataDir);
    if (before.started) return undefined;
    const password = givenPassword ?? randomPassword();
    const admin = before.users.find(({ name }) => name === ADMIN) ?? {
      ...newUser(ADMIN),
      passwordHash: await hashOf(password),
    };
    let created = false;
    await updateUsersFile(this.dataDir, ({ users }) => {
      created = !before.users.includes(admin) && !users.some(({ name }) => name === ADMIN);
      return { started: true, users: created ? [admin, ...users] : users };
    });
    return created && givenPassword === undefined ? password : undefined;
  }

  private updateExisting(name: string, next: (user: User) => User | undefined): Promise<void> {
    return this.update(name, (user) =>
      user
        ? next(user)
        : refuse('data-missing', `There is no user ${JSON.stringify(name)} in ${this.dataDir}.`),
    );
  }

  private update(name: string, next: (user: User | undefined) => User | undefined): Promise<void> {
    return updateUsersFile(this.dataDir, (file) => {
      const byName = new Map(file.users.map((user) => [user.name, user]));
      const user = next(byName.get(name));
      if (user) byName.set(name, user);
      else byName.delete(name);
      return { ...file, users: [...byName.values()] };
    });
  }
}
