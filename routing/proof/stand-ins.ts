// Values for the settings that a chain needs and that were not given, such as the local AS of a prepend. Each is one
// that no action names. An example says which it used, and a proof holds for any value.
import { due, type Work } from '../../base/index.js';
import { compileChain, type Environment, setNamed } from '../policy/index.js';
import type { Stage } from './flow.js';
import type { Setting } from './question.js';

export type StandIns = Pick<Environment, Setting>;

function firstUnused<T>(used: ReadonlySet<unknown>, valueAt: (index: number) => T): T {
  for (let index = 0; ; index++) if (!used.has(valueAt(index))) return valueAt(index);
}

/** Throws an `EvaluationError` if a chain cannot be compiled. */
export function* findStandIns(stages: readonly Stage[]): Work<StandIns> {
  const lacking = new Set<Setting>();
  const used = new Set<unknown>();
  for (const { library, chain, environment } of stages) {
    const need = (setting: Setting): unknown => environment[setting] ?? lacking.add(setting);
    for (const value of [environment.localAs, environment.igpCost, ...(environment.localAddresses ?? [])])
      used.add(value);
    for (const { source } of (yield* compileChain(library, chain)).statements) {
      for (const part of [...source.conditions, ...source.actions]) {
        const value =
          part.kind === 'prepend'
            ? part.asn
            : part.kind === 'next-hop'
              ? part.to
              : part.kind === 'metric' && part.value;
        used.add(value);
        if (value === 'local' || value === 'last') need('localAs');
        if (value === 'igp-cost') need('igpCost');
        const testsSelf =
          part.kind === 'member-set' &&
          part.of === 'next-hop' &&
          setNamed(library, part.of, part.set).members.has('self');
        if (value === 'self' || testsSelf) need('localAddresses');
      }
      if (due()) yield;
    }
  }
  const addresses = (): string[] => [
    firstUnused(used, (index) => `192.0.${2 + (index >> 7)}.${254 - (index & 127)}`),
    firstUnused(used, (index) => `2001:db8::${(0xfe + index).toString(16)}`),
  ];
  return {
    ...(lacking.has('localAs') && { localAs: firstUnused(used, (index) => 64496 + index) }),
    ...(lacking.has('localAddresses') && { localAddresses: addresses() }),
    ...(lacking.has('igpCost') && { igpCost: firstUnused(used, (index) => 17 + index) }),
  };
}

export function listAssumed({ environment }: Stage, standIns: StandIns): Setting[] {
  return (Object.keys(standIns) as Setting[]).filter((setting) => environment[setting] === undefined);
}

export function withStandIns(stage: Stage, standIns: StandIns): Stage {
  const assumed = listAssumed(stage, standIns).map((setting) => [setting, standIns[setting]]);
  return { ...stage, environment: { ...stage.environment, ...Object.fromEntries(assumed) } };
}
