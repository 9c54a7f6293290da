import { type Command, Option } from 'commander';
import { ErrorList } from '../yang/data/errors.js';
import { isEmptyNode, type Node } from '../yang/data/node.js';
import { toJson } from '../yang/json/writer.js';
import type { Schema } from '../yang/schema/model.js';
import { checkExpressibleInXml } from '../yang/xml/expressible.js';
import { NETCONF_NAMESPACE } from '../yang/xml/namespaces.js';
import { writeXml } from '../yang/xml/writer.js';
import { routingApplications } from './applications.js';
import { ConfigFiles } from './config-files.js';
import { offlinePipeline } from './offline.js';
import { type ModuleOptions, withModuleOptions } from './options.js';

interface ConvertOptions extends ModuleOptions {
  readonly to: 'xml' | 'json';
}

/** All of it is made before any is printed, so that a refusal leaves no half of a file behind. */
function encode(schema: Schema, tree: Node, format: ConvertOptions['to']): string[] {
  if (format === 'json') return [JSON.stringify(toJson(schema, tree), undefined, 2), '\n'];
  if (isEmptyNode(tree)) return [`<config xmlns="${NETCONF_NAMESPACE}"/>\n`];
  const errors = new ErrorList();
  checkExpressibleInXml(schema, tree, errors.report);
  errors.throwIfAny();
  return [...writeXml(schema, tree)];
}

async function convert(paths: readonly string[], options: ConvertOptions): Promise<void> {
  const { schema } = offlinePipeline(routingApplications(), options);
  const files = await ConfigFiles.open(schema, paths, { state: true });
  for (const piece of files.withTree((tree) => encode(schema, tree, options.to))) process.stdout.write(piece);
}

export function addConvertCommand(program: Command): void {
  withModuleOptions(program.command('convert'))
    .description('print configuration files as canonical XML or JSON')
    .argument('<config...>', 'XML or JSON files, merged in order; - is standard input')
    .addOption(
      new Option('--to <format>', 'the encoding to print').choices(['xml', 'json']).makeOptionMandatory(),
    )
    .action(convert);
}
