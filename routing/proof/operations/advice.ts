// The advice that takes a proof: statements that no route matches, and entries of a set that its others cover.
import { counted, due, type Job, shortened, type Work } from '../../../base/index.js';
import {
  type Advice,
  canHavePatterns,
  type Library,
  type MemberSet,
  makeAdvice,
  type Policy,
  type PrefixTrie,
  readRow,
  type Subject,
  subjectKey,
  writeRows,
} from '../../policy/index.js';
import type { ProofLimits } from '../../shared/index.js';
import type { Stage } from '../flow.js';
import { Prover, sendStage } from '../prover.js';
import type { CoveredAnswer, Question, StageData, StatementsAnswer } from '../question.js';
import { describeRange, reportRange } from '../report.js';
import { findStandIns } from '../stand-ins.js';
import type { Outcome } from '../thread/messages.js';

const MOST_NAMED = 5;

/** How a library's statements use its policies and sets. */
class Uses {
  readonly called = new Set<string>();
  /** The sets of which each member counts: in `all`, or as what an action adds. */
  readonly whole = new Set<string>();
  /** By set: whether conditions ask for the raw form, for the usual one, or both. */
  readonly forms = new Map<string, Set<boolean>>();

  static *of({ policies }: Library): Work<Uses> {
    const uses = new Uses();
    for (const { statements } of policies.values()) {
      for (const { call, conditions, actions } of statements.values()) {
        if (call !== undefined) uses.called.add(call);
        for (const part of [...conditions, ...actions]) {
          if (part.kind === 'member-set')
            uses.note({ kind: part.of, name: part.set }, part.option === 'all', part.raw);
          if (part.kind === 'communities')
            for (const name of part.sets)
              uses.note({ kind: part.of, name }, part.operation !== 'remove', false);
        }
        if (due()) yield;
      }
    }
    return uses;
  }

  private note(subject: Subject, isWhole: boolean, isRaw: boolean): void {
    const key = subjectKey(subject);
    if (isWhole) this.whole.add(key);
    this.forms.set(key, (this.forms.get(key) ?? new Set<boolean>()).add(isRaw));
  }
}

function listInWords(names: readonly string[], hasMore: boolean): string {
  const [first, last] = hasMore ? [names, 'more'] : [names.slice(0, -1), names.at(-1)];
  return first.length === 0 ? (last ?? '') : `${first.join(', ')} and ${last}`;
}

function describeIdle(policy: string, { name, deciders, hasMore }: StatementsAnswer['idle'][number]): Advice {
  const subject: Subject = { kind: 'policy', name: policy, statement: name };
  if (deciders.length === 0)
    return makeAdvice(
      'unmatchable-statement',
      subject,
      'never applies: no route meets all its conditions at that point',
    );
  const names = listInWords(
    deciders.map((each) => `"${shortened(each)}"`),
    hasMore,
  );
  const who = deciders.length === 1 ? `statement ${names} decides` : `statements ${names} decide`;
  return makeAdvice('unreachable-statement', subject, `never applies: ${who} all its routes first`);
}

function adviseOnDoubt(
  subject: Subject,
  outcome: Outcome<{ readonly doubt?: string | undefined }>,
): Advice[] {
  const cause = 'cause' in outcome ? outcome.cause : outcome.answer.doubt;
  const what = subject.kind === 'policy' ? 'statements that never apply' : 'entries that others cover';
  return cause === undefined ? [] : [makeAdvice('not-analysed', subject, `may have ${what}: ${cause}`)];
}

function adviseOnCovered(
  subject: Subject,
  outcome: Outcome<CoveredAnswer>,
  nameOf: (index: number) => string,
): Advice[] {
  const { covered = [] } = 'answer' in outcome ? outcome.answer : {};
  const names = listInWords(covered.slice(0, MOST_NAMED).map(nameOf), covered.length > MOST_NAMED);
  const text = `has ${counted(covered.length, 'entry', 'entries')} that its others cover: ${names}`;
  return [
    ...(covered.length > 0 ? [makeAdvice('covered-entry', subject, text)] : []),
    ...adviseOnDoubt(subject, outcome),
  ];
}

async function adviseOnPolicy(
  library: Library,
  { name, statements }: Policy,
  uses: Uses,
  prover: Prover,
): Promise<Advice[]> {
  const subject: Subject = { kind: 'policy', name };
  const isCalled = uses.called.has(name);
  // One statement with one condition can still be unmatchable, so only an empty policy needs no proof.
  if (statements.size === 0 && !isCalled) return [];
  const calls = statements.valuesArray().some(({ call }) => call !== undefined);
  const stages = (['reject-route', 'accept-route'] as const).slice(0, calls ? 2 : 1).map(
    (defaultDisposition): Stage => ({
      library,
      chain: { policies: [name], defaultDisposition },
      environment: {},
    }),
  );
  const outcome = await prover.ask(function* (mirror) {
    const standIns = yield* findStandIns(stages);
    const sent: StageData[] = [];
    for (const stage of stages) sent.push(yield* sendStage(mirror, stage, standIns));
    return { kind: 'statements', stages: sent } as const;
  });
  const { idle = [], fallsThrough = false } = 'answer' in outcome ? outcome.answer : {};
  const text = "is called, but can end without a result; the call then returns the chain's default";
  return [
    ...idle.map((each) => describeIdle(name, each)),
    ...(isCalled && fallsThrough ? [makeAdvice('callee-falls-through', subject, text)] : []),
    ...adviseOnDoubt(subject, outcome),
  ];
}

async function adviseOnPrefixes(name: string, prefixes: PrefixTrie, prover: Prover): Promise<Advice[]> {
  let rows: Uint32Array = new Uint32Array();
  const [, second] = prefixes;
  if (!second) return [];
  const outcome = await prover.ask(function* () {
    rows = yield* writeRows(prefixes);
    return { kind: 'entries', rows } as const;
  });
  return adviseOnCovered({ kind: 'prefix', name }, outcome, (index) =>
    describeRange(reportRange(readRow(rows, index))),
  );
}

type MembersQuestion = Extract<Question, { kind: 'members' }>;

async function adviseOnMembers(
  set: MemberSet,
  how: Omit<MembersQuestion, 'set' | 'kind'>,
  prover: Prover,
): Promise<Advice[]> {
  const outcome = await prover.ask(function* (mirror) {
    return { kind: 'members', ...how, set: yield* mirror.members(set) } as const;
  });
  const values = set.members.keysArray();
  return adviseOnCovered(
    { kind: how.of, name: set.name },
    outcome,
    (index) => `"${shortened(String(values[index]))}"`,
  );
}

/** What it finds is kept with the library, and with each prefix set, since a large one takes long and seldom changes. */
export function createAnalyser(
  limits?: ProofLimits,
): (library: Library, job: Job) => Promise<readonly Advice[]> {
  const known = new WeakMap<object, readonly Advice[]>();
  const once = async (key: object, find: () => Promise<Advice[]>): Promise<readonly Advice[]> => {
    const advice = known.get(key) ?? (await find());
    known.set(key, advice);
    return advice;
  };
  return (library, job) =>
    once(library, async () => {
      const prover = new Prover({ limits, job });
      const uses = await job.run(Uses.of(library));
      const found: (readonly Advice[])[] = [];
      for (const policy of library.policies.values())
        found.push(await adviseOnPolicy(library, policy, uses, prover));
      for (const [name, set] of library.prefixSets.entries()) {
        await job.pace();
        found.push(await once(set, () => adviseOnPrefixes(name, set.prefixes, prover)));
      }
      for (const [kind, sets] of library.memberSets) {
        for (const set of sets.values()) {
          await job.pace();
          const key = subjectKey({ kind, name: set.name });
          if (!canHavePatterns(kind) || set.members.size < 2 || set.option === 'all' || uses.whole.has(key))
            continue;
          found.push(
            await adviseOnMembers(
              set,
              { of: kind, model: library.model, forms: [...(uses.forms.get(key) ?? [false])] },
              prover,
            ),
          );
        }
      }
      return found.flat();
    });
}
