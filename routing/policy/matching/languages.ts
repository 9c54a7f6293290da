// The texts that patterns are tried on, each kind as an automaton that accepts them all.
import { MAX_UINT16, MAX_UINT32, WELL_KNOWN_COMMUNITIES } from '../../routes/index.js';
import type { ModelName, Notation, Pattern } from '../model.js';
import {
  asNumber,
  bandwidth,
  color,
  END,
  either,
  fields,
  type LanguageState,
  largeCommunityData,
  longAdministered,
  namedIpv6ExtCommunity,
  octets,
  RAW_COLORS,
  RAW_IPV6_TARGETS,
  RAW_TARGETS,
  shortAdministered,
  text,
} from './language-parts.js';
import { spellName } from './notations.js';
import type { PatternUse } from './pattern-uses.js';

export interface Language {
  /** No edge leads back to it. */
  readonly start: LanguageState;
  /** Each lies on the way from the start to a final state. */
  readonly states: ReadonlySet<LanguageState>;
}

type State = LanguageState;

function asPath(isAsdot: boolean): State {
  const afterElement: State = { edges: [], isFinal: true };
  const segments = ['{,}', '( )', '[,]'].map(([open = '', separator = '', close = '']) => {
    const afterMember = text(close, afterElement);
    const member = asNumber(isAsdot, afterMember);
    afterMember.edges.push(...text(separator, member).edges);
    return text(open, member);
  });
  const element = either(asNumber(isAsdot, afterElement), ...segments);
  afterElement.edges.push(...text(' ', element).edges);
  return either(element, END);
}

function asNumberSequence(): State {
  const afterNumber: State = { edges: [], isFinal: true };
  afterNumber.edges.push([0, MAX_UINT32, afterNumber]);
  return either(afterNumber);
}

function wellKnownName(): State {
  return either(...[...WELL_KNOWN_COMMUNITIES.keys()].flatMap(spellName).map((name) => text(name, END)));
}

function administered(isAsdot: boolean): State {
  return either(shortAdministered(), longAdministered(isAsdot));
}

function extCommunity(model: ModelName, raw: boolean): State {
  if (raw) return text('raw:', octets(8, []));
  if (model === 'ietf') return either(administered(false), text('raw:', octets(8, RAW_TARGETS)));
  return either(
    administered(false),
    color(),
    bandwidth('link-bandwidth', 'KMG'),
    text('raw:', octets(8, [...RAW_TARGETS, ...RAW_COLORS])),
  );
}

function ipv6ExtCommunity(raw: boolean): State {
  if (raw) return text('ipv6-raw:', octets(20, []));
  return either(namedIpv6ExtCommunity(), text('ipv6-raw:', octets(20, RAW_IPV6_TARGETS)));
}

function startOf({ kind, model, raw }: PatternUse, notation: Notation | undefined): State {
  switch (kind) {
    case 'as-path':
      return asPath(notation === 'asdot');
    case 'community':
      return notation === 'named' ? wellKnownName() : fields([MAX_UINT16, MAX_UINT16], ':', END);
    case 'large-community':
      return asNumber(notation === 'asdot', largeCommunityData());
    case 'ipv6-ext-community':
      return ipv6ExtCommunity(raw);
    case 'ext-community':
      if (notation === undefined) return extCommunity(model, raw);
      if (notation === 'asdot') return administered(true);
      if (notation === 'named') return either(color(), bandwidth('link-bandwidth', 'KMG'));
      if (notation === 'any-unit') return bandwidth('link-bandwidth', 'kKMG');
      return either(bandwidth('bandwidth', ''), bandwidth('lb', ''));
  }
}

/** There are only a few dozen, and each is built when it is first needed. */
const languages = new Map<string, Language>();

function languageNamed(key: string, build: () => State): Language {
  const known = languages.get(key);
  if (known) return known;
  const start = build();
  const states = new Set([start]);
  for (const { edges } of states) for (const [, , next] of edges) states.add(next);
  languages.set(key, { start, states });
  return { start, states };
}

export function languageFor(use: PatternUse, { over, notations }: Pattern): Language {
  return languageNamed([use.kind, use.model, use.raw, over, ...notations].join(), () =>
    over === 'as-numbers'
      ? asNumberSequence()
      : either(...[undefined, ...notations].map((notation) => startOf(use, notation))),
  );
}

/** Colours and link bandwidths, both as OpenConfig spells them out and as the IETF model shows them, raw. */
export function disputedLanguage(): Language {
  return languageNamed('disputed', () => {
    const raw = ['03:0b', '40:04', '00:04'].map((type) => text(`raw:${type}:`, octets(6, [])));
    return either(color(), bandwidth('link-bandwidth', 'KMG'), ...raw);
  });
}
