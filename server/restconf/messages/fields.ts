// The `fields` parameter (RFC 8040 §4.8.3). A `;` may also follow a `)`, as it does in the RFC's own examples.
import { quoted } from '../../../base/index.js';
import { filterTooBig } from '../../../service/index.js';
import type { InstancePath, Schema } from '../../../yang/index.js';
import { childNamed, invalid } from './path.js';

/** The paths of the nodes that it selects below the target. */
export function readFields(schema: Schema, target: InstancePath, text: string): InstancePath[] {
  const tokens = text.match(/[/;()]|[^/;()]+/g) ?? [];
  const paths: InstancePath[] = [];
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const fail = (expected: string): never => {
    const found = at < tokens.length ? `has ${quoted(tokens.slice(at).join(''))}` : 'ends';
    throw invalid(`"fields" ${found} where ${expected} must be.`);
  };
  // Each level goes down the schema, which bounds the recursion.
  const readList = (start: InstancePath): void => {
    do {
      let path = start;
      do {
        const name = tokens[at] ?? '';
        if (/^[/;()]?$/.test(name)) fail('a name');
        path = [...path, { schema: childNamed(path.at(-1)?.schema ?? schema, name, path) }];
        at++;
      } while (take('/'));
      if (!take('(')) paths.push(path);
      else {
        readList(path);
        if (!take(')')) fail('")"');
      }
    } while (take(';'));
  };
  readList(target);
  const { filterElements } = schema.limits;
  if (paths.reduce((sum, { length }) => sum + length, 0) > filterElements) throw filterTooBig(filterElements);
  return at < tokens.length ? fail('";"') : paths;
}
