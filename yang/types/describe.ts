import { alternatives, didYouMean, quoted } from '../../base/index.js';
import type { Schema, Type } from '../schema/model.js';
import { baseTypesOf } from '../schema/types.js';
import { describeBases, describeNames, suggestIdentity } from './names.js';
import { describeBounds, describeRange } from './numbers.js';
import { isReadable, knownTypedef, nameType } from './typedefs.js';

const MOST_MEMBERS = 4;
const LONGEST_UNION = 240;

/** Completes "... is not". */
function describeType(type: Type): string {
  const known = knownTypedef(type);
  switch (type.kind) {
    case 'integer':
      return `an integer in ${describeRange(type)}`;
    case 'decimal64':
      return `a number in ${describeRange(type)} with at most ${type.fractionDigits} digits after the point`;
    case 'string': {
      const length = type.length ? ` of length ${describeBounds(type.length)}` : '';
      const patterns = type.patterns
        .map(({ source, inverted }) => ` ${inverted ? 'not ' : ''}matching '${source}'`)
        .join(' and');
      return (
        known?.expected ??
        `a string${length}${isReadable(patterns) ? patterns : ` in the form of ${nameType(type)}`}`
      );
    }
    case 'binary':
      return type.length ? `base64 of ${describeBounds(type.length)} octets` : 'base64';
    case 'boolean':
      return '"true" or "false"';
    case 'empty':
      return 'empty';
    case 'enumeration':
      return describeNames(type.enums.keys());
    case 'bits':
      return `a set of the bits ${describeNames(type.bits.keys())}`;
    case 'identityref':
      return `an identity ${describeBases(type)}`;
    case 'instance-identifier':
      return 'the path of an instance';
    case 'leafref':
      return describeType(type.target.type);
    case 'union':
      return known?.expected ?? describeUnion(type);
  }
}

function describeUnion(type: Type): string {
  const members = [...new Set(baseTypesOf(type).map(describeType))];
  const all = alternatives(members);
  if (members.length <= MOST_MEMBERS && all.length <= LONGEST_UNION) return all;
  return `in any of the ${baseTypesOf(type).length} forms of ${nameType(type)}`;
}

function suggestionFrom(type: Type, text: string, schema: Schema): string {
  if (type.kind === 'enumeration') return didYouMean(text, type.enums.keys());
  return type.kind === 'identityref' ? suggestIdentity(type, text, schema) : '';
}

export function explainMismatch(type: Type, text: string, schema: Schema): string {
  const suggestions = baseTypesOf(type).map((base) => suggestionFrom(base, text, schema));
  return `${quoted(text)} is not ${describeType(type)}.${suggestions.find(Boolean) ?? ''}`;
}
