// Which features are enabled, and if-feature expressions over them (RFC 7950 §7.20).
import { all, first, type Report, type Statement, splitName } from '../../syntax/statement.js';
import type { ParsedModule } from './library.js';
import type { Names } from './names.js';

/** Whether a feature was asked for: by name, or only along with all of its module's. */
export type FeatureChoice = (module: ParsedModule, feature: string) => 'named' | 'default' | 'off';

export class Features {
  private readonly states = new Map<Statement, boolean | 'deciding'>();

  constructor(
    private readonly names: Names,
    private readonly choice: FeatureChoice,
    private readonly isImplemented: (module: ParsedModule) => boolean,
    private readonly report: Report,
  ) {}

  /** Whether all the if-feature statements of something hold. */
  allow(block: Pick<Statement, 'substatements'>): boolean {
    if (!first(block, 'if-feature')) return true;
    // Every one is evaluated, so that each bad one is reported.
    return !all(block, 'if-feature')
      .map((condition) => this.holds(condition))
      .includes(false);
  }

  /** The first if-feature of something that does not hold, in words, if there is one. */
  explainRemoval(block: Pick<Statement, 'substatements'>): string | undefined {
    const condition = this.allow(block)
      ? undefined
      : all(block, 'if-feature').find((each) => !this.holds(each));
    if (!condition) return undefined;
    const [prefix, name] = splitName(condition.argument.trim());
    const unit = this.names.unitOf(condition);
    const module = prefix === undefined ? unit.module : unit.prefixes.get(prefix);
    if (!module || /[\s(]/.test(name) || /[\s(]/.test(prefix ?? ''))
      return `its if-feature "${condition.argument}" in ${unit.module.name} is false`;
    const advice = this.isImplemented(module) ? '' : ` unless that module is named with --module`;
    return `it needs the feature "${name}" of ${module.name}, which is off${advice}`;
  }

  isEnabled(feature: Statement): boolean {
    const state = this.states.get(feature);
    if (state === 'deciding') this.report(feature, `The feature "${feature.argument}" depends on itself.`);
    if (state !== undefined) return state === true;
    this.states.set(feature, 'deciding');
    const choice = this.choice(this.names.unitOf(feature).module, feature.argument);
    const allowed = this.allow(feature);
    if (choice === 'named' && !allowed) {
      this.report(
        feature,
        `The feature "${feature.argument}" cannot be enabled, since its if-feature is false.`,
      );
    }
    const enabled = allowed && choice !== 'off';
    this.states.set(feature, enabled);
    return enabled;
  }

  private holds(condition: Statement): boolean {
    const tokens = condition.argument.match(/[()]|[^\s()]+/g) ?? [];
    if (tokens.length > 1 && this.names.unitOf(condition).version === '1') {
      this.report(condition, 'An if-feature expression needs "yang-version 1.1".');
    }
    const value = evaluate(tokens, (name) => {
      const feature = this.names.find('feature', condition, name);
      return feature !== undefined && this.isEnabled(feature);
    });
    if (value === undefined)
      this.report(condition, `"${condition.argument}" is not an if-feature expression.`);
    return value ?? false;
  }
}

/** §7.20.2: "not" binds tightest, then "and", then "or". Undefined if the expression is malformed. */
function evaluate(tokens: readonly string[], isEnabled: (name: string) => boolean): boolean | undefined {
  let index = 0;
  let malformed = false;

  function take(token: string): boolean {
    const found = tokens[index] === token;
    if (found) index++;
    return found;
  }

  function disjunction(): boolean {
    let value = conjunction();
    while (take('or')) value = conjunction() || value;
    return value;
  }

  function conjunction(): boolean {
    let value = factor();
    while (take('and')) value = factor() && value;
    return value;
  }

  function factor(): boolean {
    if (take('not')) return !factor();
    if (take('(')) {
      const value = disjunction();
      malformed ||= !take(')');
      return value;
    }
    const name = tokens[index++];
    if (name !== undefined && ![')', 'and', 'or'].includes(name)) return isEnabled(name);
    malformed = true;
    return false;
  }

  const value = disjunction();
  return malformed || index < tokens.length ? undefined : value;
}
