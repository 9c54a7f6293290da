import type { Annotations, ContainerSchema, Cursor, DataSchema, NodeSchema, View } from '../../yang/index.js';
import { andThen, isNonPresence, type Pausable, pathOfSchema, some } from '../../yang/index.js';
import { type Access, mayShow } from '../access.js';
import type { Budget } from './budget.js';
import { isStateList, type Reporting } from './reporting.js';

/** A datastore as one request of one user sees it. Filters see nothing else (RFC 8341 §3.2.4, RFC 6243 §4.5.1). */
export class ReadView implements View {
  private readonly open = new Map<NodeSchema, boolean>();

  constructor(
    readonly reporting: Reporting,
    private readonly access: Access,
    readonly budget: Budget,
  ) {}

  shows(node: Cursor): boolean {
    return this.reporting.has(node) && this.isReadable(node);
  }

  isVoid(node: Cursor): Pausable<boolean> {
    return (
      isNonPresence(node.schema) &&
      andThen(
        this.holdsAny(node, () => true),
        (holds) => !holds,
      )
    );
  }

  /** Whether a container would hold anything if only the wanted nodes were reported. */
  holdsAny(container: Cursor, wanted: (schema: DataSchema) => boolean): Pausable<boolean> {
    const isContent = (node: Cursor): Pausable<boolean> => {
      this.spend(1);
      return this.shows(node) && (!isNonPresence(node.schema) || this.holdsAny(node, wanted));
    };
    const holds = (child: DataSchema): Pausable<boolean> =>
      wanted(child) && some(container.instances(child), isContent, this.budget);
    const { children } = container.schema as ContainerSchema;
    // Configuration first, which may spare a source the question.
    return andThen(
      some(children, (child) => child.config && holds(child), this.budget),
      (found) => found || some(children, (child) => !child.config && holds(child), this.budget),
    );
  }

  annotationsOf(node: Cursor): Annotations | undefined {
    const { schema } = node;
    // Whether a container is stored would tell of hidden data in it, so a partly hidden one always counts as stored.
    const implicit = node.implicit && (!isNonPresence(schema) || this.isOpen(schema));
    return this.reporting.annotationsOf(node, implicit);
  }

  spend(steps: number): void {
    this.budget.spend(steps);
  }

  /** Whether all instances of a schema node can go into the result as they are. */
  sharesAll(schema: NodeSchema): boolean {
    return !isStateList(schema) && this.reporting.isVerbatim(schema) && this.isOpen(schema);
  }

  shares(node: Cursor): boolean {
    if (!this.reporting.isVerbatim(node.schema)) return false;
    return this.isOpen(node.schema) || this.access.permitsSubtree('read', node.path());
  }

  private isReadable(node: Cursor): boolean {
    return this.isOpen(node.schema) || mayShow(this.access, node.path());
  }

  /** Whether the user may read every instance in full, as far as can be told without knowing any key. */
  private isOpen(schema: NodeSchema): boolean {
    let open = this.open.get(schema);
    if (open === undefined) {
      open = schema.parent !== undefined && this.isOpen(schema.parent);
      const path = open ? [] : pathOfSchema(schema);
      const throughList = path.slice(0, -1).some((step) => step.schema.kind === 'list');
      open ||= !throughList && this.access.permitsSubtree('read', path);
      this.open.set(schema, open);
    }
    return open;
  }
}
