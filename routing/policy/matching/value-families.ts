// All the values of each kind of community, in families whose members have the same texts. It says of a whole family
// what notations.ts says of one value, and a test holds the two against each other.
import {
  MAX_UINT16,
  parseCommunity,
  parseExtCommunity,
  parseIpv6ExtCommunity,
  parseLargeCommunity,
  SINGULAR_KINDS,
  withColons,
} from '../../routes/index.js';
import type { CommunityKind, Literal, Notation } from '../model.js';
import {
  bandwidth,
  color,
  END,
  fields,
  fourOctetAs,
  type LanguageState,
  largeCommunityData,
  longAdministered,
  namedIpv6ExtCommunity,
  number,
  octets,
  RAW_COLORS,
  RAW_IPV6_TARGETS,
  RAW_TARGETS,
  shortAdministered,
  text,
} from './language-parts.js';
import type { PatternUse } from './pattern-uses.js';

/** A pattern, as far as that decides which texts it is tried on. */
export interface Viewer extends Omit<PatternUse, 'kind'> {
  readonly notations: readonly Notation[];
}

/** One way of writing a family's values. */
export interface View {
  texts(): LanguageState;
  /** Throws a SyntaxError for a text that no value has. */
  parse(text: string): Literal;
  isSeenBy(viewer: Viewer): boolean;
  /** Some values have no text of this form. */
  readonly isOptional?: boolean;
  /** Some of its texts belong to no value of the family. */
  readonly isLoose?: boolean;
}

/** A family's values are alike in whether they leave the AS, and in what displaces them. */
export type Family = readonly [View, ...View[]];

const everyone = (): boolean => true;
const asksRaw = ({ raw }: Viewer): boolean => raw;
const asksNames = ({ raw }: Viewer): boolean => !raw;
const has = (notation: Notation) => (viewer: Viewer) => viewer.notations.includes(notation);
const seesOpenconfigNames = (viewer: Viewer): boolean =>
  (viewer.model === 'openconfig' && !viewer.raw) || has('named')(viewer);
const lacksOpenconfigNames = ({ model, raw }: Viewer): boolean => raw || model === 'ietf';

const TRANSITIVE_TYPES = [...'012389ab'];
const NON_TRANSITIVE_TYPES = [...'4567cdef'];
const BANDWIDTHS = ['40:04', '00:04'];

function extView(texts: () => LanguageState, isSeenBy: View['isSeenBy']): View {
  return { texts, parse: parseExtCommunity, isSeenBy };
}

function rawView(heads: readonly string[], isSeenBy: View['isSeenBy'], except: readonly string[] = []): View {
  return extView(() => text('raw:', octets(8, except, heads)), isSeenBy);
}

/** An amount that no unit gives back exactly has only its raw text. */
function bandwidthFamilies(head: string): Family[] {
  const isTransitive = head === '00:04';
  const spelt = (name: string, units: string, isSeenBy: View['isSeenBy']): View => ({
    texts: () => bandwidth(name, units),
    parse: (written) => parseExtCommunity(isTransitive ? `${written}:transitive` : written),
    isSeenBy,
    isLoose: true,
  });
  const others = [
    // A value has a text for each unit, of which this stands for any one.
    ...Array.from({ length: 5 }, () => spelt('link-bandwidth', 'kKMG', has('any-unit'))),
    spelt('bandwidth', '', has('bytes')),
    spelt('lb', '', has('bytes')),
  ];
  return [
    [
      spelt('link-bandwidth', 'KMG', seesOpenconfigNames),
      { ...rawView([head], isTransitive ? everyone : lacksOpenconfigNames), isLoose: true },
      ...others.map((view) => ({ ...view, isOptional: true })),
    ],
    [{ ...rawView([head], everyone), isLoose: true }],
  ];
}

function extFamilies(): Family[] {
  const singular = Array.from(SINGULAR_KINDS.keys(), withColons);
  const special = [...RAW_TARGETS, ...RAW_COLORS, ...singular];
  const longHeads = ['02:02', '02:03'];
  const shortHeads = RAW_TARGETS.map((head) => (longHeads.includes(head) ? `${head}:00:00` : head));
  return [
    [extView(shortAdministered, (each) => !each.raw || has('asdot')(each)), rawView(shortHeads, asksRaw)],
    [
      extView(() => longAdministered(false), asksNames),
      extView(() => longAdministered(true), has('asdot')),
      rawView(longHeads, asksRaw, shortHeads),
    ],
    [extView(color, seesOpenconfigNames), rawView(RAW_COLORS, lacksOpenconfigNames)],
    ...BANDWIDTHS.flatMap(bandwidthFamilies),
    ...singular.flatMap((head): Family[] => (BANDWIDTHS.includes(head) ? [] : [[rawView([head], everyone)]])),
    [rawView(TRANSITIVE_TYPES, everyone, special)],
    [rawView(NON_TRANSITIVE_TYPES, everyone, special)],
  ];
}

function ipv6Families(): Family[] {
  const raw = (
    heads: readonly string[],
    isSeenBy: View['isSeenBy'],
    except: readonly string[] = [],
  ): View => ({
    texts: () => text('ipv6-raw:', octets(20, except, heads)),
    parse: parseIpv6ExtCommunity,
    isSeenBy,
  });
  const named = {
    texts: namedIpv6ExtCommunity,
    parse: parseIpv6ExtCommunity,
    isSeenBy: asksNames,
    isLoose: true,
  };
  return [
    [named, raw(RAW_IPV6_TARGETS, asksRaw)],
    [raw(TRANSITIVE_TYPES, everyone, RAW_IPV6_TARGETS)],
    [raw(NON_TRANSITIVE_TYPES, everyone)],
  ];
}

function largeFamilies(): Family[] {
  const view = (asn: (next: LanguageState) => LanguageState, isSeenBy: View['isSeenBy']): View => ({
    texts: () => asn(largeCommunityData()),
    parse: parseLargeCommunity,
    isSeenBy,
  });
  return [
    [view((next) => number(0, MAX_UINT16, next), everyone)],
    [
      view((next) => fourOctetAs(false, next), everyone),
      view((next) => fourOctetAs(true, next), has('asdot')),
    ],
  ];
}

/** The commonest come first. A well-known community also has its names, so it must be looked at by itself. */
export function listFamilies(kind: CommunityKind): Family[] {
  switch (kind) {
    case 'community':
      return [
        [
          {
            texts: () => fields([MAX_UINT16, MAX_UINT16], ':', END),
            parse: parseCommunity,
            isSeenBy: everyone,
          },
        ],
      ];
    case 'large-community':
      return largeFamilies();
    case 'ext-community':
      return extFamilies();
    case 'ipv6-ext-community':
      return ipv6Families();
  }
}
