// The argument and substatements of each keyword (RFC 7950 §7, §9 and §14; RFC 6020 for YANG 1.0).
import * as form from './arguments.js';

interface Cardinality {
  readonly required: boolean;
  readonly repeatable: boolean;
}

export interface Production {
  readonly argument: form.ArgumentForm | undefined;
  readonly required: readonly string[];
  readonly substatements: Readonly<Record<'1' | '1.1', ReadonlyMap<string, Cardinality>>>;
}

/** Keywords end in `?` (at most one), `*` (any number), `+` (at least one) or nothing (exactly one). */
function cardinalities(list: string): Map<string, Cardinality> {
  const entries = Array.from(list.matchAll(/([a-z-]+)([?*+]?)/g), ([, keyword = '', mark]) => {
    const cardinality = { required: mark === '' || mark === '+', repeatable: mark === '*' || mark === '+' };
    return [keyword, cardinality] as const;
  });
  return new Map(entries);
}

function production(argument: form.ArgumentForm | undefined, always = '', since11 = ''): Production {
  const substatements = { 1: cardinalities(always), 1.1: cardinalities(`${always} ${since11}`) };
  const required = [...substatements[1]].flatMap(([keyword, { required }]) => (required ? [keyword] : []));
  return { argument, required, substatements };
}

const PROSE = 'description? reference?';
const DEFINITION = `status? ${PROSE}`;
const NODE = `when? if-feature* ${DEFINITION}`;
const DATA = 'container* leaf* leaf-list* list* choice* anyxml* uses*';
const SCOPE = `typedef* grouping* ${DATA}`;
const NESTED = 'anydata* action* notification*';
const COUNTS = 'min-elements? max-elements?';
const RESTRICTION = `error-message? error-app-tag? ${PROSE}`;
const BODY = `yang-version? import* include* organization? contact? ${PROSE} revision*
  extension* feature* identity* ${SCOPE} augment* rpc* notification* deviation*`;

const anydata = production(form.identifier, `${NODE} must* config? mandatory?`);
const operation = production(form.identifier, `if-feature* ${DEFINITION} typedef* grouping* input? output?`);
const parameters = production(undefined, SCOPE, 'anydata* must*');
const restriction = production(form.text, RESTRICTION);
const text = production(form.text);
const flag = production(form.boolean);

/** Where the form depends on more than the keyword, the key is the name that `productionName` gives. */
export const GRAMMAR: ReadonlyMap<string, Production> = new Map(
  Object.entries({
    action: operation,
    anydata,
    anyxml: anydata,
    argument: production(form.identifier, 'yin-element?'),
    augment: production(form.absolutePath, `${NODE} ${DATA} case*`, NESTED),
    'augment in uses': production(form.descendantPath, `${NODE} ${DATA} case*`, NESTED),
    base: production(form.reference),
    'belongs-to': production(form.identifier, 'prefix'),
    bit: production(form.identifier, `position? ${DEFINITION}`, 'if-feature*'),
    case: production(form.identifier, `${NODE} ${DATA}`, 'anydata*'),
    choice: production(
      form.identifier,
      `${NODE} default? config? mandatory? case* container* leaf* leaf-list* list* anyxml*`,
      'anydata* choice*',
    ),
    config: flag,
    contact: text,
    container: production(form.identifier, `${NODE} must* presence? config? ${SCOPE}`, NESTED),
    default: text,
    description: text,
    deviate: production(form.oneOf('not-supported', 'add', 'replace', 'delete')),
    'deviate add': production(
      form.text,
      `units? must* unique* default? config? mandatory? ${COUNTS}`,
      'default*',
    ),
    'deviate delete': production(form.text, 'units? must* unique* default?', 'default*'),
    'deviate replace': production(form.text, `type? units? default? config? mandatory? ${COUNTS}`),
    deviation: production(form.absolutePath, `deviate+ ${PROSE}`),
    enum: production(form.enumName, `value? ${DEFINITION}`, 'if-feature*'),
    'error-app-tag': text,
    'error-message': text,
    extension: production(form.identifier, `argument? ${DEFINITION}`),
    feature: production(form.identifier, `if-feature* ${DEFINITION}`),
    'fraction-digits': production(form.integer(1, 18)),
    grouping: production(form.identifier, `${DEFINITION} ${SCOPE}`, NESTED),
    identity: production(form.identifier, `base? ${DEFINITION}`, 'base* if-feature*'),
    'if-feature': text,
    import: production(form.identifier, 'prefix revision-date?', PROSE),
    include: production(form.identifier, 'revision-date?', PROSE),
    input: parameters,
    key: production(form.keys),
    leaf: production(form.identifier, `${NODE} type units? must* default? config? mandatory?`),
    'leaf-list': production(
      form.identifier,
      `${NODE} type units? must* config? ${COUNTS} ordered-by?`,
      'default*',
    ),
    length: restriction,
    list: production(
      form.identifier,
      `${NODE} must* key? unique* config? ${COUNTS} ordered-by? ${SCOPE}`,
      NESTED,
    ),
    mandatory: flag,
    'max-elements': production(form.maxElements),
    'min-elements': production(form.integer(0, 2 ** 32 - 1)),
    modifier: production(form.oneOf('invert-match')),
    module: production(form.identifier, `namespace prefix ${BODY}`, 'anydata*'),
    must: restriction,
    namespace: production(form.uri),
    notification: production(form.identifier, `if-feature* ${DEFINITION} ${SCOPE}`, 'anydata* must*'),
    'ordered-by': production(form.oneOf('user', 'system')),
    organization: text,
    output: parameters,
    path: production(form.leafrefPath),
    pattern: production(form.text, RESTRICTION, 'modifier?'),
    position: production(form.integer(0, 2 ** 32 - 1)),
    prefix: production(form.identifier),
    presence: text,
    range: restriction,
    reference: text,
    refine: production(
      form.descendantPath,
      `must* presence? default? config? mandatory? ${COUNTS} ${PROSE}`,
      'default* if-feature*',
    ),
    'require-instance': flag,
    revision: production(form.date, PROSE),
    'revision-date': production(form.date),
    rpc: operation,
    status: production(form.oneOf('current', 'deprecated', 'obsolete')),
    submodule: production(form.identifier, `belongs-to ${BODY}`, 'anydata*'),
    type: production(
      form.reference,
      'base? bit* enum* fraction-digits? length? path? pattern* range? require-instance? type*',
      'base*',
    ),
    typedef: production(form.identifier, `type units? default? ${DEFINITION}`),
    unique: production(form.descendants),
    units: text,
    uses: production(form.reference, `${NODE} refine* augment*`),
    value: production(form.integer(-(2 ** 31), 2 ** 31 - 1)),
    when: production(form.text, PROSE),
    'yang-version': production(form.oneOf('1', '1.1')),
    'yin-element': flag,
  }),
);

/** §4.2.4. */
export const BUILT_IN_TYPES = [
  ...[8, 16, 32, 64].flatMap((bits) => [`int${bits}`, `uint${bits}`]),
  ...'binary bits boolean decimal64 empty enumeration identityref instance-identifier leafref string union'.split(
    ' ',
  ),
];

/** RFC 7952 §3. */
export const ANNOTATION = production(form.identifier, `type if-feature* units? ${DEFINITION}`);
