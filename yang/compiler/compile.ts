// One pass from loaded modules to a schema: expand, augment, deviate, build, then resolve.

import type { InputLimits } from '../limits.js';
import type { Annotation, Identity, Module, ModuleText, Schema } from '../schema/model.js';
import { argumentOf, first, type Report, type Statement, versionOf } from '../syntax/statement.js';
import { compareValues } from '../value.js';
import { emptyContents } from './build/contents.js';
import { checkTypedefDefault, settleDefaults } from './build/defaults.js';
import { Expressions } from './build/expressions.js';
import { Leafrefs } from './build/leafrefs.js';
import { NodeBuilder } from './build/nodes.js';
import { describeSelfWhens, findWhenCycles } from './build/when-cycles.js';
import type { Context, Unfinished } from './context.js';
import type { Catalog } from './modules/catalog.js';
import { checkDefinitions, statementsOf } from './modules/definitions.js';
import { ANNOTATION_ID, extensionsOf, usesOf } from './modules/extensions.js';
import { Features } from './modules/features.js';
import type { YangFile } from './modules/files.js';
import { Identities } from './modules/identities.js';
import { type Library, type ParsedModule, topLevel } from './modules/library.js';
import { Names } from './modules/names.js';
import type { Selection } from './modules/selection.js';
import { applyDeviation } from './tree/amend.js';
import type { DraftRoot } from './tree/draft.js';
import { Expander } from './tree/expand.js';
import { isClosed, Types } from './types/types.js';

export class Compilation implements Context {
  readonly implemented: ReadonlyMap<string, ParsedModule>;
  readonly limits: InputLimits;
  readonly names: Names;
  readonly features: Features;
  readonly needed = new Set<ParsedModule>();
  private readonly modules: Map<ParsedModule, Unfinished<Module>>;
  private readonly identities = new Identities(this);
  private readonly types = new Types(this, this.identities);
  private readonly expressions = new Expressions(this);
  private readonly expander = new Expander(this);

  constructor(
    library: Library,
    selection: Selection,
    private readonly catalog: Catalog,
    readonly report: Report,
  ) {
    this.limits = catalog.limits;
    this.implemented = selection.implemented;
    this.names = new Names(library, report);
    this.features = new Features(
      this.names,
      selection.featureChoice,
      ({ name }) => this.implemented.has(name),
      report,
    );
    this.modules = new Map(library.modules.map((module) => [module, this.describe(module)]));
  }

  compiled(module: ParsedModule): Unfinished<Module> {
    return this.modules.get(module) as Module;
  }

  run(): Schema {
    const contents = emptyContents();
    const builder = new NodeBuilder(this, this.types, this.expressions);
    const { catalog } = this;
    const notes = catalog.describeSetAside();
    const schema: Schema = {
      kind: 'root',
      parent: undefined,
      limits: this.limits,
      notes,
      absent: builder.absent,
      findAvailable: catalog.index(),
      ...this.indexModules(),
      ...contents,
    };
    builder.fill(this.draft(), schema, contents, 'config');
    const leafrefs = new Leafrefs(builder.leaves, schema, this.expressions, this);
    const settled = builder.leaves.filter(({ node }) => leafrefs.settle(node));
    for (const leaf of settled) settleDefaults(leaf, schema, this);
    for (const [node, message] of findWhenCycles(schema)) this.report(builder.statementOf(node), message);
    notes.push(...describeSelfWhens(schema), ...describeUndatedTwins(schema));
    for (const module of this.implemented.values()) {
      this.compiled(module).annotations = this.annotationsOf(module);
      // The tests do this for the bundled modules, so that no start has to.
      if (module.file.origin === 'bundled') continue;
      for (const statement of statementsOf(module)) this.checkUnused(statement, schema);
    }
    return schema;
  }

  private describe(module: ParsedModule): Module {
    checkDefinitions(module, this.names, this.report);
    const { root } = module.file;
    return {
      namespace: argumentOf(root, 'namespace') ?? '',
      // Not first, where it would give each module a hidden class of its own and slow every reader.
      ...textOf(module.file),
      prefix: argumentOf(root, 'prefix') ?? '',
      yangVersion: versionOf(root),
      implemented: this.implemented.get(module.name) === module,
      features: topLevel(module, 'feature')
        .filter((feature) => this.features.isEnabled(feature))
        .map(({ argument }) => argument),
      deviatedBy: [],
      submodules: module.units.slice(1).map(({ file }) => textOf(file)),
      annotations: new Map(),
      extensions: module.units.flatMap(({ file }) => extensionsOf(this.names, file.root)),
    };
  }

  private indexModules(): Pick<Schema, 'modules' | 'modulesByNamespace' | 'allModules' | 'identities'> {
    const leading = new Map(this.implemented);
    const newestFirst = [...this.modules.keys()].sort((a, b) =>
      compareValues(b.file.revision ?? '', a.file.revision ?? ''),
    );
    for (const module of newestFirst) if (!leading.has(module.name)) leading.set(module.name, module);
    const modules = new Map<string, Module>();
    const modulesByNamespace = new Map<string, Module>();
    const identities = new Map<string, Identity>();
    for (const parsed of leading.values()) {
      const module = this.compiled(parsed);
      const other = module.namespace && modulesByNamespace.get(module.namespace);
      if (other)
        this.report(
          first(parsed.file.root, 'namespace') as Statement,
          `The namespace ${module.namespace} already belongs to ${other.name}.`,
        );
      modules.set(module.name, module);
      modulesByNamespace.set(module.namespace, module);
      for (const identity of this.identities.enabledIn(parsed)) identities.set(identity.id, identity);
    }
    return { modules, modulesByNamespace, identities, allModules: this.listModules(modules) };
  }

  /** A file that was set aside may still lend definitions, but a client must see one module for each revision. */
  private listModules(leading: ReadonlyMap<string, Module>): Module[] {
    const isTwin = (module: Module): boolean => {
      const other = leading.get(module.name);
      return other !== module && other?.revision === module.revision;
    };
    return [...this.modules.values()].filter((module) => !isTwin(module));
  }

  private draft(): DraftRoot {
    const root: DraftRoot = { keyword: 'root', children: [] };
    const modules = [...this.implemented.values()];
    for (const module of modules) {
      for (const { file } of module.units)
        this.expander.addChildren(file.root, { parent: root, module, status: 'current' });
    }
    this.expander.applyAugments(
      modules.flatMap((module) => topLevel(module, 'augment')),
      root.children,
    );
    for (const module of modules) {
      for (const deviation of topLevel(module, 'deviation')) {
        const target = applyDeviation(deviation, root, this);
        const deviated = target && this.compiled(target.module);
        if (deviated) deviated.deviatedBy = [...new Set([...deviated.deviatedBy, module.name])];
      }
    }
    return root;
  }

  /** RFC 7952 §3. */
  private annotationsOf(module: ParsedModule): Map<string, Annotation> {
    const annotations = new Map<string, Annotation>();
    for (const statement of module.units.flatMap(({ file }) =>
      usesOf(this.names, file.root, ANNOTATION_ID),
    )) {
      const name = statement.argument;
      const type = this.types.of(statement)?.type;
      if (annotations.has(name)) this.report(statement, `The annotation "${name}" is defined twice.`);
      else if (type && !isClosed(type))
        this.report(statement, `The annotation "${name}" cannot be a leafref.`);
      else if (type && this.features.allow(statement))
        annotations.set(name, { module: this.compiled(module), name, type });
    }
    return annotations;
  }

  /** A fault is an error even where no node comes of it, for want of a use or a feature. */
  private checkUnused(statement: Statement, schema: Schema): void {
    const { keyword } = statement;
    if (keyword === 'typedef') {
      const derived = this.types.typedef(statement);
      if (derived) checkTypedefDefault(statement, derived, schema, this);
    } else if (keyword === 'leaf' || keyword === 'leaf-list') {
      // What status it would inherit is unknown, and an obsolete leaf may have any type.
      this.types.of(statement, 'obsolete');
    } else if (keyword === 'must' || keyword === 'when') {
      this.expressions.parse(statement, this.names.unitOf(statement).module.name);
    } else if (keyword === 'grouping' && !this.expander.usedGroupings.has(statement)) {
      const root: DraftRoot = { keyword: 'root', children: [] };
      this.expander.sample(statement, root);
      new NodeBuilder(this, this.types, this.expressions).fill(root, schema, emptyContents(), 'neither');
    }
  }
}

/** An import without a date cannot tell the two apart, and libnetconf2 crashes on such a library. */
function describeUndatedTwins({ allModules }: Schema): string[] {
  const undated = new Set(allModules.filter(({ revision }) => !revision).map(({ name }) => name));
  return allModules
    .filter(({ name, revision }) => revision && undated.has(name))
    .map(
      ({ name, revision }) =>
        `Both ${name}@${revision} and the bundled part of ${name} are loaded, which clients that fetch modules may fail on. Name the revisions that belong with yours, with --module.`,
    );
}

function textOf({ root, revision, text }: YangFile): ModuleText {
  return { name: root.argument, revision, text };
}
