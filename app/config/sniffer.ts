// Tells configuration from the other XML and JSON of a repository. It goes by the names in the text and does not
// parse, so that configuration with a mistake in it is still read, and refused with its line.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { closest } from '../../base/index.js';
import { isBgpq4 } from '../../routing/index.js';
import type { NodeSchema, Schema } from '../../yang/index.js';
import { childSchemas } from '../../yang/index.js';

const HEAD_BYTES = 2 ** 16;
/** The name of an element without its prefix, or of a member with its module. */
const NAME = /<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)[\s/>]|["']([\w.:-]{1,256})["']\s*:/g;
/** What a file of configuration may start with: a wrapper, a message, or a node of some module. */
const FIRST_NAME = /^(data|config|configuration|rpc|rpc-reply|hello|notification|[\w.-]+:[\w.-]+)$/;
const YANG_NAMESPACE = /xmlns(:[\w.-]+)?\s*=\s*["'](urn:|[^"']{0,256}(yang|netconf))/i;
const GNMI_UPDATE = /"updates?"\s*:\s*\[\s*\{\s*"(path|Path|val)"/;
/** A saved `impact --json` has names of the configuration in it, but starts as none does. */
const IMPACT_REPORT = /^\s*\{\s*"newly-accepted"\s*:/;
/** A shorter name is a few slips away from too many words: `name` from `nacm`, for one. */
const SHORTEST_MISSPELT = 8;

/** The start of a file, in which ASCII can be searched for even if it is UTF-16. */
function readStart(path: string, bytes: number): string {
  const descriptor = openSync(path, 'r');
  try {
    const start = Buffer.alloc(bytes);
    return start.toString('latin1', 0, readSync(descriptor, start)).replace(/^[\x80-\xff]+|\0/g, '');
  } finally {
    closeSync(descriptor);
  }
}

/** JSON Lines whose first line is a route. No configuration has a prefix at its top level. */
function isRouteTable(head: string): boolean {
  try {
    const { prefix } = JSON.parse(head.trimStart().split('\n', 1)[0] ?? '') as { prefix?: unknown };
    return typeof prefix === 'string' && /^[\da-f.:]+\/\d+$/i.test(prefix);
  } catch {
    return false;
  }
}

/** The containers and lists that a file may start with, as a RESTCONF reply does. */
function listOuterNames(parent: NodeSchema): string[] {
  return childSchemas(parent).flatMap((node) => {
    if (!('config' in node && node.config)) return [];
    if (node.kind === 'container') return [node.name, ...listOuterNames(node)];
    return node.kind === 'list' ? [node.name] : [];
  });
}

export class ConfigSniffer {
  private readonly topLevelName: RegExp;
  /** Those of the top-level nodes, and the other outer names that are no plain words. */
  private readonly telltales: ReadonlySet<string>;

  constructor(private readonly schema: Schema) {
    const tops = [...schema.childrenByName.keys()];
    const names = tops.join('|');
    this.topLevelName = new RegExp(`<([\\w.-]+:)?(${names})[\\s>]|(^|["':])(${names})["']?\\s*:`, 'm');
    this.telltales = new Set([...tops, ...listOuterNames(schema).filter((name) => /[-A-Z]/.test(name))]);
  }

  /** For a file of any format. */
  resemblesConfiguration(path: string): boolean {
    const head = readStart(path, HEAD_BYTES);
    return this.topLevelName.test(head) || isBgpq4(this.schema, head);
  }

  /** Undefined if the file may be configuration. */
  whyNotConfiguration(path: string): string | undefined {
    const head = readStart(path, HEAD_BYTES);
    if (isRouteTable(head)) return 'it is a route table';
    if (IMPACT_REPORT.test(head)) return 'it is a report of impact';
    if (isBgpq4(this.schema, head)) return undefined;
    const { size } = statSync(path);
    if (size > this.schema.limits.configFileBytes || this.mayBeConfiguration(head)) return undefined;
    if (size > HEAD_BYTES && this.mayBeConfiguration(readStart(path, size))) return undefined;
    return 'nothing in it is configuration';
  }

  private mayBeConfiguration(text: string): boolean {
    if (!/^\s*([<{[]|\/[/*])/.test(text)) return true;
    if (YANG_NAMESPACE.test(text) || GNMI_UPDATE.test(text)) return true;
    let isFirst = true;
    for (const [, element, member] of text.matchAll(NAME)) {
      const name = element ?? member ?? '';
      if (this.isTelltale(name) || (isFirst && (FIRST_NAME.test(name) || this.isMisspelt(name)))) return true;
      isFirst = false;
    }
    // A file without names is an empty configuration or one that was cut off, unless it is an array.
    return isFirst && !/^\s*\[[^{]*\]\s*$/.test(text);
  }

  private isTelltale(name: string): boolean {
    const colon = name.indexOf(':');
    return (
      this.telltales.has(name.slice(colon + 1)) ||
      (colon > 0 && this.schema.modules.has(name.slice(0, colon)))
    );
  }

  private isMisspelt(name: string): boolean {
    return name.length >= SHORTEST_MISSPELT && closest(name, this.telltales) !== undefined;
  }
}
