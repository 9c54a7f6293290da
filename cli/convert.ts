import { once } from 'node:events';
import { type Command, Option } from 'commander';
import { runToEnd } from '../base/index.js';
import { FULL_ACCESS } from '../datastore/index.js';
import {
  MODEL_NAMES,
  type ModelName,
  outputModules,
  type PolicyState,
  translate,
} from '../routing/policy/index.js';
import { checkEquivalence, describeEquivalence, Prover } from '../routing/proof/index.js';
import { toText } from '../routing/shared/index.js';
import type { Schema } from '../yang/index.js';
import {
  assertExpressibleInJson,
  checkExpressibleInXml,
  dataOf,
  ErrorList,
  encodeJson,
  encodeXml,
  isEmptyNode,
  NETCONF_NAMESPACE,
  type Node,
  Refusal,
} from '../yang/index.js';
import { withLimits } from './limits.js';
import { policyOf, policyPipeline } from './offline.js';
import { type ModuleOptions, withModuleOptions } from './options.js';

interface ConvertOptions extends ModuleOptions {
  readonly to: 'xml' | 'json';
  readonly model?: ModelName;
}

function* jsonFile(schema: Schema, tree: Node): Iterable<string> {
  yield* encodeJson(dataOf(schema, tree), { indent: 2 });
  yield '\n';
}

/** The tree is checked before the first piece is made, so that a refusal leaves no half of a file behind. */
function encode(schema: Schema, tree: Node, format: ConvertOptions['to']): Iterable<string> {
  if (format === 'json') {
    assertExpressibleInJson(schema, tree);
    return jsonFile(schema, tree);
  }
  if (isEmptyNode(tree)) return [`<config xmlns="${NETCONF_NAMESPACE}"/>\n`];
  const errors = new ErrorList(schema.limits);
  checkExpressibleInXml(schema, tree, errors.report);
  errors.throwIfAny();
  return encodeXml(dataOf(schema, tree));
}

async function converted(paths: readonly string[], options: ConvertOptions): Promise<Iterable<string>> {
  const pipeline = policyPipeline(options);
  const files = await pipeline.openFiles(paths, { state: !options.skipUnknown });
  return files.withTree((tree) => encode(pipeline.schema, tree, options.to));
}

/** Only a whole and valid configuration has a meaning that can be kept. */
async function translated(
  paths: readonly string[],
  options: ConvertOptions,
  model: ModelName,
): Promise<Iterable<string>> {
  const input = policyPipeline(options);
  const module = outputModules(options.module ?? []);
  const hasSameModules = module.length === (options.module?.length ?? 0);
  const output = hasSameModules ? input : policyPipeline({ ...options, module });
  const { schema } = output;
  const files = await input.openFiles(paths);
  let states: [PolicyState, PolicyState] | undefined;
  const translation = files.withTree((tree) => {
    const state = policyOf(runToEnd(input.prepare(undefined, tree)));
    return translate(state, { model, schema }, (result) => {
      states = [state, policyOf(runToEnd(output.prepare(undefined, result)))];
    });
  });
  const pieces = encode(schema, translation, options.to);
  if (states) await proveTranslation(states, options);
  return pieces;
}

/** A translation that is shown to differ is refused. One that cannot be proved is printed, with a warning. */
async function proveTranslation(states: [PolicyState, PolicyState], options: ConvertOptions): Promise<void> {
  const report = await checkEquivalence(
    states,
    { policies: [], contexts: [] },
    new Prover(options),
    FULL_ACCESS,
  );
  if (report.policies + report.contexts === 0) return;
  const text = toText(describeEquivalence(report));
  if (report.verdict === 'different')
    throw new Refusal({
      tag: 'operation-failed',
      message: `The translation would not mean the same.\n${text}`,
    });
  const heading =
    report.verdict === 'unknown' ? 'warning: The translation could not be proved equivalent.\n' : '';
  process.stderr.write(`${heading}${text}\n`);
}

async function convert(paths: readonly string[], options: ConvertOptions): Promise<void> {
  const pieces = await (options.model
    ? translated(paths, options, options.model)
    : converted(paths, options));
  for (const piece of pieces) if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
}

export function addConvertCommand(program: Command): void {
  withModuleOptions(withLimits(program.command('convert'), 'modules', 'proofs'))
    .description('print configuration files as canonical XML or JSON')
    .argument('<config...>', 'XML or JSON files or directories, merged in order; - is standard input')
    .addOption(
      new Option('--to <format>', 'the encoding to print').choices(['xml', 'json']).makeOptionMandatory(),
    )
    .addOption(new Option('--model <model>', 'translate routing policy into this model').choices(MODEL_NAMES))
    .action(convert);
}
