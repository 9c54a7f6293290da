// Entity tags and preconditions (RFC 8040 §3.4.1, RFC 7232). Every resource has those of its datastore.
import { type DatastoreName, type Revision, timeOfRevision } from '../../../datastore/index.js';
import type { Exchange } from '../../http/index.js';
import type { Format } from './media.js';
import { invalid } from './path.js';

const TAG_LIST = /^(?:(?:W\/)?"[^"]*"[\s,]*)+$/;

/** In whole seconds, as HTTP has it. Only running has a history to tell it. */
function modifiedAt(datastore: DatastoreName, revision: Revision): number | undefined {
  const time = datastore === 'candidate' || datastore === 'startup' ? undefined : timeOfRevision(revision);
  return time && time - (time % 1000);
}

export function validatorsOf(
  datastore: DatastoreName,
  revision: Revision,
  format: Format,
): Record<string, string> {
  const time = modifiedAt(datastore, revision);
  return { etag: `"${revision}-${format}"`, ...(time && { 'last-modified': new Date(time).toUTCString() }) };
}

export class Conditions {
  private readonly match: string | undefined;
  private readonly noneMatch: string | undefined;
  private readonly unmodifiedSince: number | undefined;
  private readonly modifiedSince: number | undefined;

  constructor(
    exchange: Exchange,
    private readonly datastore: DatastoreName,
  ) {
    const tags = (name: string): string | undefined => {
      const text = exchange.header(name.toLowerCase())?.trim();
      if (text === undefined || text === '*' || TAG_LIST.test(text)) return text;
      throw invalid(`${name} takes "*", or entity tags with their double quotes.`);
    };
    const [unmodified, modified] = ['if-unmodified-since', 'if-modified-since'].map((name) =>
      exchange.header(name),
    );
    const timeOf = (text: string | undefined): number | undefined =>
      text?.endsWith(' GMT') ? Date.parse(text) || undefined : undefined;
    this.match = tags('If-Match');
    this.noneMatch = tags('If-None-Match');
    this.unmodifiedSince = timeOf(unmodified);
    this.modifiedSince = timeOf(modified);
    // To pass over it would make an edit that was meant to be guarded.
    if (unmodified !== undefined && this.unmodifiedSince === undefined)
      throw invalid('If-Unmodified-Since takes a time as Last-Modified gives it.');
  }

  /** `If-Match: *`. */
  get demandsPresence(): boolean {
    return this.match === '*';
  }

  /** `If-None-Match: *`. */
  get demandsAbsence(): boolean {
    return this.noneMatch === '*';
  }

  /** If-Match, or else If-Unmodified-Since. A tag of either format will do. */
  isAsExpected(revision: Revision): boolean {
    if (this.match !== undefined)
      return this.demandsPresence || this.names(this.match.replace(/W\/"[^"]*"/g, ''), revision);
    return (
      this.unmodifiedSince === undefined ||
      (modifiedAt(this.datastore, revision) ?? Infinity) <= this.unmodifiedSince
    );
  }

  allowsEdit(revision: Revision): boolean {
    return this.isAsExpected(revision) && !this.names(this.noneMatch ?? '', revision);
  }

  /** Whether the client has this representation already. */
  isKnown(revision: Revision, format: Format): boolean {
    if (this.noneMatch !== undefined)
      return this.demandsAbsence || this.noneMatch.includes(`"${revision}-${format}"`);
    return (modifiedAt(this.datastore, revision) ?? Infinity) <= (this.modifiedSince ?? -Infinity);
  }

  private names(tags: string, revision: Revision): boolean {
    return tags.includes(`"${revision}-json"`) || tags.includes(`"${revision}-xml"`);
  }
}
