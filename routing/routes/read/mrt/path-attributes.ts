// A list of BGP path attributes (RFC 4271 §4.3), with the error handling of RFC 7606.
import { defineFault, type Fault } from '../faults.js';
import { AS_TRANS } from '../journal.js';
import {
  ATTRIBUTE_RULES,
  type AttributeRule,
  EXTENDED_LENGTH,
  type Found,
  MP_REACH_NLRI,
  MP_UNREACH_NLRI,
  OPTIONAL,
  type Peering,
  TRANSITIVE,
} from './attribute-rules.js';
import { isConfederation, mergeAsPaths, refuseValue } from './attribute-values.js';
import type { Fields } from './fields.js';

const OVERRUN = defineFault(
  'withdraw',
  'attribute-length',
  'an attribute that runs past the end of its list (RFC 7606 §4)',
);
const WRONG_FLAGS = defineFault(
  'withdraw',
  'attribute-flags',
  'an attribute whose flags conflict with its type (RFC 7606 §3(c))',
);
const REPEATED = defineFault('discard', 'repeated-attribute', 'the repeats of an attribute (RFC 7606 §3(g))');
const REPEATED_NLRI = defineFault(
  'reset',
  'repeated-nlri-attribute',
  'a second MP_REACH_NLRI or MP_UNREACH_NLRI (RFC 7606 §3(g))',
);
const UNRECOGNIZED = defineFault(
  'reset',
  'unrecognized-attribute',
  'an unknown attribute that is not marked optional (RFC 4271 §6.3)',
);
const CONFEDERATION_IN_AS4 = defineFault(
  'discard',
  'as4-path-confederation',
  'the confederation segments of an AS4_PATH (RFC 6793 §6)',
);

export interface PathAttributes {
  readonly attributes: Found;
  readonly faults: Fault[];
  /** The type codes, of malformed attributes too. */
  readonly codes: readonly number[];
}

function readAttribute(
  rule: AttributeRule,
  flags: number,
  value: Fields,
  peering: Peering,
  found: Found,
): Fault | undefined {
  if (peering.kind === 'external' && rule.external) return rule.external;
  if (peering.asOctets === 4 && rule.superfluous) return rule.superfluous;
  const category = flags & (OPTIONAL | TRANSITIVE);
  // BIRD dumps the attributes that it has set itself with neither flag.
  if (category !== rule.flags && !(category === 0 && peering.kind === 'dump'))
    return rule.wrongFlags ?? WRONG_FLAGS;
  try {
    if (value.left === 0 && !rule.mayBeEmpty) refuseValue();
    const result = rule.read(value, peering);
    value.expectEnd();
    if (rule.key) (found as Record<keyof Found, unknown>)[rule.key] = result;
    return undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return rule.malformed;
    throw error;
  }
}

/** RFC 6793 §4.2.3 and §6. */
function restoreAsPath({ attributes, faults }: PathAttributes): void {
  const { asPath = [], as4Path, aggregatorAs = AS_TRANS, as4AggregatorAs } = attributes;
  // Only both aggregators together show that an old speaker has aggregated since AS4_PATH was written.
  if (!as4Path || (as4AggregatorAs !== undefined && aggregatorAs !== AS_TRANS)) return;
  if (as4Path.some(isConfederation)) faults.push(CONFEDERATION_IN_AS4);
  attributes.asPath = mergeAsPaths(
    asPath,
    as4Path.filter((element) => !isConfederation(element)),
  );
}

/** Never throws for what the list holds: the faults say what is to become of its routes. */
export function readPathAttributes(fields: Fields, peering: Peering): PathAttributes {
  const attributes: Found = {};
  const faults: Fault[] = [];
  const codes: number[] = [];
  while (fields.left > 0) {
    const flags = fields.uint8();
    const lengthOctets = flags & EXTENDED_LENGTH ? 2 : 1;
    const code = fields.left > 0 ? fields.uint8() : 0;
    const carriesRoutes = code === MP_REACH_NLRI || code === MP_UNREACH_NLRI;
    const length =
      fields.left < lengthOctets ? Infinity : lengthOctets === 2 ? fields.uint16() : fields.uint8();
    const rule = ATTRIBUTE_RULES.get(code);
    if (length > fields.left) {
      // RFC 7606 §3(j): routes that cannot be found cannot be withdrawn.
      faults.push(carriesRoutes && rule ? rule.malformed : OVERRUN);
      break;
    }
    const value = fields.part(length, 'The attribute');
    if (codes.includes(code)) {
      const fault = carriesRoutes ? REPEATED_NLRI : REPEATED;
      if (!faults.includes(fault)) faults.push(fault);
      continue;
    }
    codes.push(code);
    const fault = rule && readAttribute(rule, flags, value, peering, attributes);
    if (fault) faults.push(fault);
    else if (!rule && !(flags & OPTIONAL)) faults.push(UNRECOGNIZED);
  }
  const result = { attributes, faults, codes };
  restoreAsPath(result);
  return result;
}

/** Whether ORIGIN and AS_PATH are there, which RFC 4271 §5 demands of every route that a peer sends. */
export function hasMandatory({ codes }: PathAttributes): boolean {
  return codes.includes(1) && codes.includes(2);
}
