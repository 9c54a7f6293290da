// Bearer tokens (RFC 6750). A token is 256 random bits, so a plain digest protects it as well as a slow hash would.
import { createHash, randomBytes } from 'node:crypto';

export interface Token {
  /** Names it in lists and for revoking. It is no secret. */
  readonly id: string;
  readonly sha256: string;
  readonly label?: string | undefined;
  /** RFC 3339. */
  readonly created: string;
  readonly expires?: string | undefined;
}

export interface TokenTerms {
  readonly label?: string | undefined;
  readonly days?: number | undefined;
}

const TOKEN = /^sbx_[\da-f]{8}_[\da-f]{64}$/;
const DAY_MS = 86_400_000;

const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');
const isTime = (json: unknown): boolean => typeof json === 'string' && !Number.isNaN(Date.parse(json));

export function createToken({ label, days }: TokenTerms): { token: Token; text: string } {
  const id = randomBytes(4).toString('hex');
  const text = `sbx_${id}_${randomBytes(32).toString('hex')}`;
  const now = Date.now();
  const expires = days === undefined ? undefined : new Date(now + days * DAY_MS).toISOString();
  return {
    token: { id, sha256: digestOf(text), label, created: new Date(now).toISOString(), expires },
    text,
  };
}

export function looksLikeToken(text: string): boolean {
  return TOKEN.test(text);
}

/** For the members of a token in the users file. */
export function isToken({
  id,
  sha256,
  label = '',
  created,
  expires,
}: Readonly<Record<string, unknown>>): boolean {
  const texts = [id, sha256, label].every((text) => typeof text === 'string');
  return texts && isTime(created) && (expires === undefined || isTime(expires));
}

/** Only digests are compared, so the time that it takes tells nothing of a token. */
export function ownerOfToken<Owner extends { readonly tokens?: readonly Token[] | undefined }>(
  users: readonly Owner[],
  text: string,
): Owner | undefined {
  const digest = digestOf(text);
  const isValid = ({ sha256, expires }: Token): boolean =>
    sha256 === digest && (expires === undefined || Date.now() < Date.parse(expires));
  return users.find(({ tokens }) => tokens?.some(isValid));
}
