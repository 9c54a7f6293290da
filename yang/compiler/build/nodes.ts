// Builds the schema's nodes from drafts. Leafrefs and defaults follow, once every node exists.
import { addTo } from '../../../base/index.js';
import type {
  CaseSchema,
  ChoiceSchema,
  ContainerSchema,
  DataSchema,
  LeafSchema,
  ListSchema,
  NodeSchema,
  NotificationSchema,
  ParametersSchema,
  ParentSchema,
  Schema,
  Type,
  TypedSchema,
  When,
} from '../../schema/model.js';
import { argumentOf, first, type Statement } from '../../syntax/statement.js';
import type { Context, Unfinished } from '../context.js';
import { extensionsOf, ORDERED_BY_USER_ID, usesOf } from '../modules/extensions.js';
import { type Branch, type Draft, describe, isMandatory, supportedChildren } from '../tree/draft.js';
import { checkDistinctNames, checkNode, checkPlacement, defaultCaseOf } from '../tree/rules.js';
import { type Derived, isClosed, type Types } from '../types/types.js';
import { type Contents, emptyContents } from './contents.js';
import type { Expressions } from './expressions.js';
import { asKey, keysOf, uniquesOf } from './lists.js';

/** A leaf or leaf-list whose type and default are still to be settled. */
export interface PendingLeaf {
  readonly node: Unfinished<TypedSchema>;
  readonly draft: Draft;
  readonly derived: Derived;
}

type OpenCase = CaseSchema & Pick<Contents, 'children' | 'choices'>;
type Host = Schema | ContainerSchema | ListSchema;

/** In a message, and in a grouping that is only being checked, config statements mean nothing. */
type Role = 'config' | 'state' | 'neither';

interface Place {
  readonly parent: ParentSchema;
  readonly contents: Contents;
  readonly role: Role;
  readonly cases: readonly OpenCase[];
  /** Those of the choices and cases since the parent. */
  readonly whens: readonly When[];
}

type Named = Pick<DataSchema, 'name' | 'module' | 'status' | 'extensions'>;
type Common = Named & Pick<DataSchema, 'parent' | 'slot' | 'config' | 'cases' | 'whens' | 'musts'>;

/** Stands in until a leafref is resolved, and for a type that is faulty. */
const UNSETTLED: Type = { kind: 'string', typedefs: [], length: undefined, patterns: [] };

export class NodeBuilder {
  readonly leaves: PendingLeaf[] = [];
  readonly absent = new Map<NodeSchema, Map<string, string>>();
  private readonly built = new Map<Draft, DataSchema>();

  constructor(
    private readonly context: Context,
    private readonly types: Types,
    private readonly expressions: Expressions,
  ) {}

  fill(
    branch: Branch,
    parent: ParentSchema,
    contents: Contents,
    role: Role,
    keys: readonly Draft[] = [],
  ): void {
    checkDistinctNames(branch, this.context);
    const place = { parent, contents, role, cases: [], whens: [] };
    this.noteAbsent(branch, parent, undefined);
    for (const draft of new Set([...keys, ...supportedChildren(branch)])) this.add(draft, place);
  }

  statementOf(node: DataSchema): Statement {
    const [draft] = [...this.built].find(([, built]) => built === node) as [Draft, DataSchema];
    return draft.statement;
  }

  private noteAbsent(branch: Branch, parent: ParentSchema, inherited: string | undefined): void {
    for (const child of branch.children) {
      const reason = inherited ?? child.removedBy;
      if (child.keyword === 'choice' || child.keyword === 'case') this.noteAbsent(child, parent, reason);
      else if (reason)
        this.absent.set(
          parent,
          (this.absent.get(parent) ?? new Map<string, string>()).set(child.name, reason),
        );
    }
  }

  private add(draft: Draft, outer: Place): void {
    const role = this.roleOf(draft, outer.role);
    const place = role === outer.role ? outer : { ...outer, role };
    checkNode(draft, role === 'config', this.context);
    if (draft.keyword === 'choice') this.addChoice(draft, place);
    else if (draft.keyword === 'notification') this.addNotification(draft, place);
    else if (draft.keyword === 'rpc' || draft.keyword === 'action') this.addOperation(draft, place);
    else this.addDataNode(draft, place);
  }

  /** RFC 7950 §7.21.1. */
  private roleOf(draft: Draft, inherited: Role): Role {
    const config = first(draft, 'config');
    if (!config || inherited === 'neither') return inherited;
    if (config.argument === 'false') return 'state';
    if (inherited === 'state')
      this.context.report(config, `The ${describe(draft)} cannot be config true within state data.`);
    return inherited;
  }

  private named(draft: Draft): Named {
    const { name, status } = draft;
    return {
      name,
      status,
      module: this.context.compiled(draft.module),
      extensions: extensionsOf(this.context.names, draft),
    };
  }

  private whensAt(draft: Draft, place: Place): When[] {
    return [...place.whens, ...this.expressions.whensOf(draft)];
  }

  private addDataNode(draft: Draft, place: Place): void {
    const { parent, contents, role, cases } = place;
    const { name, status, module, extensions } = this.named(draft);
    const common = {
      name,
      status,
      module,
      extensions,
      parent,
      slot: contents.children.length,
      config: role === 'config',
      cases,
      whens: this.whensAt(draft, place),
      musts: this.expressions.mustsOf(draft),
    };
    const node = this.dataNode(draft, common, role);
    this.built.set(draft, node);
    contents.children.push(node);
    addTo(contents.childrenByName, node.name, node);
    for (const option of cases) option.children.push(node);
  }

  /** `common` becomes the node, since copying it for every node would slow each start. */
  private dataNode(draft: Draft, common: Common, role: Role): DataSchema {
    switch (draft.keyword) {
      case 'container':
        return this.container(draft, common, role);
      case 'list':
        return this.list(draft, common, role);
      case 'leaf':
      case 'leaf-list':
        return this.leaf(draft, common);
      default:
        return Object.assign(common, {
          kind: 'anydata',
          anyxml: draft.keyword === 'anyxml',
          mandatory: isMandatory(draft),
        } as const);
    }
  }

  private container(draft: Draft, common: Common, role: Role): ContainerSchema {
    const contents = emptyContents();
    const presence = first(draft, 'presence') !== undefined;
    const node = Object.assign(common, { kind: 'container', presence } as const, contents);
    this.fill(draft, node, contents, role);
    return node;
  }

  private list(draft: Draft, common: Common, role: Role): ListSchema {
    const contents = emptyContents();
    const own = { kind: 'list', keys: [], uniques: [] } as const;
    const node: Unfinished<ListSchema> = Object.assign(common, own, contents, this.repetition(draft));
    const keys = keysOf(draft, node.config, this.context);
    this.fill(draft, node, contents, role, keys);
    node.keys = keys.map((key) => asKey(this.built.get(key) as LeafSchema, key, draft, this.context));
    node.uniques = uniquesOf(draft, this.built, this.context);
    return node;
  }

  private repetition(draft: Draft): Pick<ListSchema, 'userOrdered' | 'minElements' | 'maxElements'> {
    const max = argumentOf(draft, 'max-elements') ?? 'unbounded';
    return {
      userOrdered:
        argumentOf(draft, 'ordered-by') === 'user' ||
        usesOf(this.context.names, draft, ORDERED_BY_USER_ID).length > 0,
      minElements: Number(argumentOf(draft, 'min-elements') ?? 0),
      maxElements: max === 'unbounded' ? Number.POSITIVE_INFINITY : Number(max),
    };
  }

  private leaf(draft: Draft, common: Common): TypedSchema {
    const derived = this.types.of(draft, draft.status);
    const type = derived && isClosed(derived.type) ? derived.type : UNSETTLED;
    const units = argumentOf(draft, 'units') ?? derived?.units;
    const node: TypedSchema =
      draft.keyword === 'leaf'
        ? Object.assign(common, {
            kind: 'leaf',
            type,
            units,
            mandatory: isMandatory(draft),
            default: undefined,
          } as const)
        : Object.assign(
            common,
            { kind: 'leaf-list', type, units, defaults: [] } as const,
            this.repetition(draft),
          );
    if (derived) this.leaves.push({ node, draft, derived });
    return node;
  }

  private addChoice(draft: Draft, place: Place): void {
    checkDistinctNames(draft, this.context);
    const choice: Unfinished<ChoiceSchema> = {
      kind: 'choice',
      ...this.named(draft),
      whens: this.whensAt(draft, place),
      config: place.role === 'config',
      mandatory: isMandatory(draft),
      cases: [],
      defaultCase: undefined,
    };
    (place.cases.at(-1) ?? place.contents).choices.push(choice);
    const options = supportedChildren(draft);
    choice.cases = options.map((option) => this.addCase(option, choice, { ...place, whens: choice.whens }));
    const fallback = defaultCaseOf(draft, this.context);
    choice.defaultCase = fallback && choice.cases[options.indexOf(fallback)];
  }

  private addCase(draft: Draft, choice: ChoiceSchema, place: Place): CaseSchema {
    const whens = this.whensAt(draft, place);
    const option: OpenCase = { kind: 'case', ...this.named(draft), whens, choice, children: [], choices: [] };
    const inside = { ...place, whens, cases: [...place.cases, option] };
    for (const child of supportedChildren(draft)) this.add(child, inside);
    return option;
  }

  private addOperation(draft: Draft, place: Place): void {
    checkPlacement(draft, this.context);
    const parent = place.parent as Host;
    const named = this.named(draft);
    const [input, output] = draft.children.map((parameters): ParametersSchema => {
      const contents = emptyContents();
      const { children, childrenByName, choices } = contents;
      const kind = parameters.keyword as 'input' | 'output';
      const musts = parameters.removedBy === undefined ? this.expressions.mustsOf(parameters) : [];
      const node = {
        kind,
        ...this.named(parameters),
        name: draft.name,
        parent,
        children,
        childrenByName,
        choices,
        musts,
      };
      if (parameters.removedBy === undefined) this.fill(parameters, node, contents, 'neither');
      return node;
    }) as [ParametersSchema, ParametersSchema];
    place.contents.operations.push({
      kind: 'operation',
      ...named,
      whens: this.whensAt(draft, place),
      parent,
      input,
      output,
    });
  }

  private addNotification(draft: Draft, place: Place): void {
    checkPlacement(draft, this.context);
    const contents = emptyContents();
    const { children, childrenByName, choices } = contents;
    const node: NotificationSchema = {
      kind: 'notification',
      ...this.named(draft),
      parent: place.parent as Host,
      whens: this.whensAt(draft, place),
      musts: this.expressions.mustsOf(draft),
      children,
      childrenByName,
      choices,
    };
    this.fill(draft, node, contents, 'neither');
    place.contents.notifications.push(node);
  }
}
