// Modules with one fault each, and the words that must explain it.
import { moduleText } from './schema.js';

const leaf = (type: string, more = '') => `leaf x { type ${type}${type.endsWith('}') ? '' : ';'} ${more} }`;
const S = '{ type string; }';
const version1 = (body: string) => `module test { namespace "urn:test"; prefix t; ${body} }`;
const submodule = (body: string, owner = 'test', version = '1.1') =>
  `submodule sub { yang-version ${version}; belongs-to ${owner} { prefix t; } ${body} }`;

const OTHER = moduleText(
  'other',
  `revision 2020-01-01;
   container c {
     leaf a { type string; default x; units m; }
     list l { key k; leaf k ${S} }
     leaf state { type string; config false; }
   }`,
);
const IMPORT = 'import other { prefix o; }';
const deviation = (path: string, deviate: string) => `${IMPORT} deviation /o:c${path} { deviate ${deviate} }`;

/** The body of the module `test`, or all of it; what the message says; the other files. */
type Case = [source: string, message: string, ...others: string[]];

const cases: Case[] = [
  // Tokens and grammar.
  ['description "open;', 'This string is never closed.'],
  ['/* open', 'This comment is never closed'],
  ['leaf x { type string }', '";" or "{" was expected, to go on from the type statement on line 1.'],
  ['container c {', 'The file ends before module "test" is closed'],
  ['description "a\\d";', '"\\d" is not an escape sequence.'],
  ["description it's;", 'A string that contains a quote must itself be quoted.'],
  ['description "a" + b;', 'A quoted string must follow "+".'],
  ['description "\u0001";', 'The character U+0001 is not allowed'],
  ['contaner c;', '"contaner" is not a YANG keyword. Did you mean "container"?'],
  ['leaf x;', 'The leaf "x" needs a "type" statement.'],
  ['leaf x { type string; type int8; }', '"type" is allowed only once in leaf "x".'],
  ['container c { key k; }', '"key" is not allowed in container "c".'],
  ['container 1c;', 'The argument of "container" must be an identifier, not "1c".'],
  ['container;', '"container" needs an argument'],
  [`rpc r { input i { leaf a ${S} } }`, '"input" takes no argument.'],
  ['rpc r { input { } }', 'The input defines no node.'],
  ['container c { config maybe; }', 'must be "true" or "false", not "maybe"'],
  ['revision 2023-02-30;', 'must be a date as YYYY-MM-DD'],
  ['leaf-list x { type string; max-elements 0; }', 'must be a positive integer or "unbounded"'],
  ['container c; revision 2020-01-01;', '"revision" must come before "container".'],
  ['module test { prefix t; }', 'needs a "namespace" statement'],
  [version1('anydata a;'), '"anydata" is not allowed in module "test" without "yang-version 1.1".'],
  [version1('identity a; identity b; identity c { base a; base b; }'), 'only once in identity "c" without'],
  [version1('feature a; container c { if-feature "not a"; }'), 'expression needs "yang-version 1.1"'],
  [
    version1(`leaf a ${S} ${leaf('leafref { path "../a"; require-instance false; }')}`),
    'only with "yang-version 1.1"',
  ],
  [
    version1(`typedef e { type enumeration { enum a; enum b; } } ${leaf('e { enum a; }')}`),
    '"enum" cannot restrict',
  ],
  [version1('list l { key k; leaf k { type empty; } }'), 'can be of type empty only with "yang-version 1.1"'],

  // Imports and includes.
  [
    'import nowhere { prefix n; }',
    'No file holds "nowhere". Put nowhere.yang in a folder given with --yang-dir.',
  ],
  [
    'import other { prefix o; revision-date 1999-01-01; }',
    'Revision 1999-01-01 of "other" was not found, only 2020-01-01.',
    OTHER,
  ],
  ['import other { prefix t; }', 'The prefix "t" already stands for test.', OTHER],
  [
    IMPORT,
    'Imports must not form a cycle: test -> other -> test.',
    moduleText('other', 'import test { prefix t; }'),
  ],
  ['import sub { prefix s; }', 'holds submodule "sub", where module "sub" was expected', submodule('')],
  ['include other;', 'holds module "other", where submodule "other" was expected', OTHER],
  ['include sub;', 'belongs to other, not to test', submodule('', 'other')],
  ['include sub; container c;', 'The name "c" is already taken in test', submodule('container c;')],
  [`include sub; typedef a ${S}`, 'The typedef "a" is already defined', submodule(`typedef a ${S}`)],
  [leaf('n:a'), 'The prefix "n" is not declared by an import.'],

  // Definitions.
  [leaf('strng'), 'The typedef "strng" is not defined in test. Did you mean "string"?'],
  [`container c { typedef a ${S} } ${leaf('a')}`, 'The typedef "a" is not defined'],
  [`typedef a { type b; } typedef b { type a; } ${leaf('a')}`, 'The typedef "a" is derived from itself.'],
  [`typedef int8 ${S}`, 'has the name of a built-in type'],
  [`typedef a ${S} container c { typedef a ${S} }`, 'The typedef "a" is already defined, at test.yang:1.'],
  ['grouping g; grouping g;', 'The grouping "g" is already defined'],
  ['uses g;', 'The grouping "g" is not defined'],
  ['grouping g { container c { uses h; } } grouping h { uses g; } uses g;', 'The grouping "g" uses itself.'],
  [`grouping unused { ${leaf('nothing')} }`, 'The typedef "nothing" is not defined'],
  [`feature f; ${leaf('nothing', 'if-feature "not f";')}`, 'The typedef "nothing" is not defined'],
  ['identity a { base b; }', 'The identity "b" is not defined'],
  ['identity a { base b; } identity b { base a; }', 'The identity "a" is derived from itself.'],
  ['identity a; identity a;', 'The identity "a" is already defined'],
  ['feature a { if-feature b; } feature b { if-feature a; }', 'The feature "a" depends on itself.'],
  ['container c { if-feature f; }', 'The feature "f" is not defined'],
  ['feature a; container c { if-feature "a and"; }', '"a and" is not an if-feature expression.'],
  ['feature a; container c { if-feature "(a"; }', '"(a" is not an if-feature expression.'],
  ['t:note;', 'The extension "note" is not defined'],
  ['extension note { argument text; } t:note;', 'The extension "t:note" needs an argument, its text.'],
  ['import ietf-yang-metadata { prefix md; } md:annotation a;', 'needs a "type" statement'],
  [
    `typedef a { type string; status deprecated; } ${leaf('a')}`,
    'The typedef "a" is deprecated, so what refers to it',
  ],
  [
    'grouping g { status obsolete; } container c { status deprecated; uses g; }',
    'The grouping "g" is obsolete',
  ],

  // Types.
  [leaf('int8 { range "1..200"; }'), '"1..200" goes beyond what the base type allows.'],
  [leaf('int8 { range "5..1"; }'), '"5..1" ends before it starts.'],
  [leaf('int8 { range "1..5 | 5..9"; }'), '"5..9" does not lie above the part before it.'],
  [leaf('int8 { range "1.5"; }'), '"1.5" is not an integer'],
  [`typedef a { type int8 { range "1..3|7..9"; } } ${leaf('a { range "2..8"; }')}`, 'goes beyond'],
  [leaf('string { length "-1..2"; }'), 'goes beyond'],
  [leaf('string { range "1"; }'), '"range" cannot restrict the type string.'],
  [leaf('string { pattern "[a"; }'), `The pattern '[a' is not a regular expression`],
  [leaf('decimal64'), 'needs a "fraction-digits" statement'],
  [leaf('decimal64 { fraction-digits 19; }'), 'must be an integer from 1 to 18'],
  [leaf('decimal64 { fraction-digits 1; range "0.25..1"; }'), 'at most 1 fraction digits'],
  [
    `typedef d { type decimal64 { fraction-digits 1; } } ${leaf('d { fraction-digits 2; }')}`,
    'which is derived from decimal64',
  ],
  [leaf('enumeration'), 'needs an "enum" statement'],
  [leaf('enumeration { enum a; enum a; }'), 'The enum "a" is defined twice.'],
  [leaf('enumeration { enum " a"; }'), 'no space at either end'],
  [leaf('enumeration { enum a; enum b { value 0; } }'), 'has the value 0, which is taken'],
  [leaf('enumeration { enum a { value 2147483647; } enum b; }'), 'The enum "b" needs a "value" statement'],
  [
    `typedef e { type enumeration { enum a; } } ${leaf('e { enum b; }')}`,
    'The enum "b" is not in the base type.',
  ],
  [`typedef e { type bits { bit a; } } ${leaf('e { bit a { position 1; } }')}`, 'must keep the position 0'],
  [leaf('identityref'), 'needs a "base" statement'],
  [leaf('union'), 'needs a "type" statement'],

  // Defaults.
  [leaf('uint8', 'default 256;'), 'The default "256" does not fit leaf "x".'],
  [
    `typedef a { type int8; default 1; } ${leaf('a { range "2..3"; }')}`,
    'The default "1" does not fit leaf "x".',
  ],
  [`identity a; ${leaf('identityref { base a; }', 'default a;')}`, 'is not an identity derived from test:a'],
  [`leaf a { type int8; } ${leaf('leafref { path "../a"; }', 'default z;')}`, 'The default "z" does not fit'],
  [leaf('string', 'default a; mandatory true;'), 'is mandatory, and so cannot have a default'],
  ['leaf-list x { type string; default a; min-elements 1; }', 'is mandatory, and so cannot have a default'],
  ['leaf-list x { type int8; default 1; default +1; }', 'has the default "+1" twice'],
  [`choice c { default b; leaf a ${S} }`, 'has no case "b" to be its default'],
  [`choice c { default x; ${leaf('string', 'mandatory true;')} }`, 'cannot hold the mandatory leaf "x"'],

  // Nodes.
  [`container x; leaf x ${S}`, 'The name "x" is already taken in test, at test.yang:1.'],
  ['rpc x; notification x;', 'The name "x" is already taken'],
  [`choice c { case a { leaf x ${S} } case b { leaf x ${S} } }`, 'The name "x" is already taken'],
  ['choice c { case a; case a; }', 'The name "a" is already taken in choice "c"'],
  [
    `container c { config false; ${leaf('string', 'config true;')} }`,
    'cannot be config true within state data',
  ],
  [`list l { leaf k ${S} }`, 'is configuration, and so needs a key'],
  ['list l { key k; container k; }', 'The key "k" of list "l" is not one of its leaves.'],
  [`list l { key "k k"; leaf k ${S} }`, 'is named twice'],
  [`list l { key x; ${leaf('string', 'config false;')} }`, 'must be configuration, as its list is'],
  [`list l { key x; ${leaf('string', 'when "1";')} }`, 'cannot depend on a "when"'],
  [`feature f; list l { key x; ${leaf('string', 'if-feature "not f";')} }`, 'is removed by an if-feature'],
  [`list l { key k; unique u; leaf k ${S} }`, '"u", which "unique" names, does not exist'],
  [`list l { key k; unique u; leaf k ${S} container u; }`, 'is not a leaf'],
  [`list l { key k; unique "m/k"; leaf k ${S} list m { key k; leaf k ${S} } }`, 'lies within list "m"'],
  [
    `list l { key k; unique "k x"; leaf k ${S} ${leaf('string', 'config false;')} }`,
    'mixes configuration and state',
  ],
  ['leaf-list x { type string; min-elements 3; max-elements 2; }', 'min-elements above its max-elements'],
  [
    'grouping g { action a; } container c { choice h { case k { uses g; } } }',
    'cannot be placed in case "k"',
  ],
  ['notification n { container c { action a; } }', 'cannot be placed within notification "n"'],
  ['container c { must "a ="; }', 'The must "a =" is not valid XPath.'],
  ['container c { when "nothing()"; }', 'The when "nothing()" is not valid XPath.'],
  [
    `leaf a { when "../b"; type string; } leaf b { when "../a"; type string; }`,
    'in a circle: /test:a -> /test:b -> /test:a.',
  ],

  // Leafrefs.
  [leaf('leafref { path "../a"; }'), 'leads nowhere: / has no node "a" of test'],
  [leaf('leafref { path "../../a"; }'), 'goes up beyond the root'],
  [leaf('leafref { path "a | b"; }'), 'The argument of "path" must be a path such as'],
  [`container c; ${leaf('leafref { path "/c"; }')}`, 'which is not a leaf or a leaf-list'],
  [`leaf a { type leafref { path "/x"; } } ${leaf('leafref { path "/a"; }')}`, 'leads back to itself'],
  [`${IMPORT} ${leaf('leafref { path "/o:c/o:state"; }')}`, 'leads from configuration to state data', OTHER],
  [
    `leaf a { type string; status obsolete; } ${leaf('leafref { path "/a"; }')}`,
    'leads to a node that is obsolete',
  ],
  [
    `list l { key k; leaf k ${S} leaf v ${S} } leaf y ${S} ${leaf('leafref { path "/l[v = current()/../y]/k"; }')}`,
    'tests /test:l/v, which is not a key',
  ],
  [
    `list l { key k; leaf k ${S} } ${leaf('leafref { path "/l[k = current()/../y]/k"; }')}`,
    'has no node "y"',
  ],

  // Refine, augment and deviation.
  [
    'grouping g { container c; } uses g { refine d { presence p; } }',
    'The target of refine "d" does not exist',
  ],
  [
    'grouping g { container c; } uses g { refine c { default 1; } }',
    'The container "c" cannot have "default".',
  ],
  [`grouping g { leaf x ${S} } uses g { refine x { default a; default b; } }`, 'can have only one'],
  [`grouping g { container c; } uses g { augment /c { leaf a ${S} } }`, 'must be a relative path'],
  [`augment /c { leaf a ${S} }`, 'The target of augment "/c" does not exist'],
  [`leaf x ${S} augment /x { leaf a ${S} }`, 'The leaf "x" cannot be augmented.'],
  ['container c; augment /c { case a; }', 'The case "a" cannot be placed in container "c".'],
  [
    `${IMPORT} augment /o:c { ${leaf('string', 'mandatory true;')} }`,
    'needs a "when" to add the mandatory leaf "x"',
    OTHER,
  ],
  [deviation('/o:b', 'not-supported;'), 'there is no node "b" of other in container "c"', OTHER],
  [deviation('/o:l/o:k', 'not-supported;'), 'is removed by an if-feature or a deviation', OTHER],
  [deviation('/o:a', 'add { default y; }'), 'already has "default"', OTHER],
  [deviation('/o:a', 'add { mandatory true; }'), 'is mandatory, and so cannot have a default', OTHER],
  [deviation('/o:a', 'replace { type int8; }'), 'The default "x" does not fit leaf "a".', OTHER],
  [deviation('/o:state', 'replace { units m; }'), 'has no "units" to replace', OTHER],
  [deviation('/o:a', 'delete { units km; }'), 'has no units "km" to delete', OTHER],
  [deviation('/o:a', 'delete { config true; }'), '"config" is not allowed in deviate "delete".', OTHER],
  [deviation('', 'replace { type string; }'), 'The container "c" cannot have "type".', OTHER],
];

/** RFC 7950 forbids these, but yanglint 2.1 lets them pass. */
const beyondLibyang: Case[] = [
  [`feature f; list l { key x; ${leaf('string', 'if-feature f;')} }`, 'cannot depend on an "if-feature"'],
  ['container c { must "count(1)"; }', 'count() needs a node-set'],
  [leaf('empty', 'default "";'), 'The type empty cannot have a default.'],
  ['grouping g { action a; } uses g;', 'The action "a" cannot be placed at the top level'],
  [`list l { config false; leaf a ${S} notification n; }`, 'within list "l", which has no key'],
  [`rpc r { input { leaf a ${S} } } ${leaf('leafref { path "/r/a"; }')}`, 'leads nowhere'],
  [
    deviation('/o:a', 'not-supported; deviate add { must 1; }'),
    'cannot stand beside another "deviate"',
    OTHER,
  ],
];

/** yanglint 2.1 refuses these. Modules in use have such faults, and each has a plain meaning all the same. */
const tolerated: string[] = [
  ...['deprecated', 'obsolete'].flatMap((status) => [
    `identity a; identity b { base a; status ${status}; } ${leaf('identityref { base a; }', 'default b;')}`,
    `list l { key x; ${leaf('string', `status ${status};`)} }`,
    `list l { key k; unique x; leaf k ${S} ${leaf('string', `status ${status};`)} }`,
    `container c { status ${status}; ${leaf('string', 'status current;')} }`,
  ]),
  version1('leaf-list x { type empty; }'),
];

/** It refuses these too: each `when` tests what it governs. */
const selfWhens: string[] = [
  leaf('uint8', 'when "../x = 3";'),
  leaf('uint8', 'when ". = 3";'),
  `container c { when "a"; leaf a ${S} }`,
  `container c; augment /c { when "a"; leaf a ${S} }`,
  `grouping g { leaf a ${S} } container c { uses g { when "a"; } }`,
];

function withTexts([source, message, ...others]: Case) {
  const text = source.startsWith('module ') ? source : moduleText('test', source, 't');
  return { source, message, texts: [text, ...others] };
}

export const SELF_WHENS = selfWhens.map((source) => withTexts([source, '']));
export const TOLERATED = tolerated.map((source) => withTexts([source, '']));
export const BAD_FOR_LIBYANG_TOO = cases.map(withTexts);
export const BAD_MODULES = [...cases, ...beyondLibyang].map(withTexts);
