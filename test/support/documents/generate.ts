// Seeded random configuration for any schema. It keeps to types, keys, choices and most references, but
// knows nothing of must, when or unique, so some documents are invalid before they are damaged.
import { createHash } from 'node:crypto';
import { isKey, isRepeated, lineageOf } from '../../../yang/schema/navigate.js';
import { isNodePathType } from '../../../yang/types/xpath-text.js';
import { type Random, type Sample, strangeSample, validSample } from './values.js';

/** One instance. It owes nothing to the data tree or the codecs that it is used to test. */
export interface Instance {
  schema;
  parent?: Instance;
  children: Instance[];
  value?: Sample;
  annotation?: { definition; value: Sample };
  /** In place of the schema's name. */
  name?: string;
}

export function seeded(seed: number): Random {
  let count = 0;
  const next = () => createHash('md5').update(`${seed} ${count++}`).digest().readUInt32BE() / 2 ** 32;
  const below = (limit: number) => Math.floor(next() * limit);
  return { below, chance: (share) => next() < share, pick: (items) => items[below(items.length)] };
}

const allBelow = (instance: Instance): Instance[] =>
  instance.children.flatMap((child) => [child, ...allBelow(child)]);

/** An empty container without presence is nothing to us (RFC 7950 §7.5.1) but something to libyang, so it goes too. */
function remove(instance: Instance) {
  const { parent } = instance;
  parent.children = parent.children.filter((each) => each !== instance);
  if (parent.children.length === 0 && parent.schema.presence === false) remove(parent);
}

const keysOf = (entry: Instance) =>
  entry.value ? [entry] : entry.children.filter((child) => isKey(child.schema));

function isDemanded(schema) {
  if (schema.kind === 'container') {
    return !schema.presence && schema.children.some((child) => child.cases.length === 0 && isDemanded(child));
  }
  return isKey(schema) || schema.mandatory || schema.minElements > 0;
}

class Generator {
  private readonly annotations;

  constructor(
    private readonly root,
    private readonly random: Random,
    private readonly density: number,
  ) {
    const implemented = [...root.modules.values()].filter((module) => module.implemented);
    this.annotations = implemented.flatMap((module) => [...module.annotations.values()]);
  }

  fill(parent: Instance) {
    const { random } = this;
    const chosen = new Map();
    const isChosen = ({ choice }) =>
      chosen.get(choice) ?? chosen.set(choice, random.pick(choice.cases)).get(choice);
    for (const schema of parent.schema.children) {
      if (!schema.config || schema.kind === 'anydata') continue;
      if (!schema.cases.every((option) => isChosen(option) === option)) continue;
      const share = schema.whens.length > 0 ? this.density / 4 : 'children' in schema ? 0.75 : this.density;
      const isNeeded =
        (isDemanded(schema) && schema.whens.length === 0) ||
        schema.cases.some(({ choice }) => choice.mandatory);
      if (!isNeeded && !random.chance(share)) continue;
      const count = isRepeated(schema) ? Math.min(schema.maxElements, random.pick([1, 1, 2, 3])) : 1;
      for (let i = 0; i < count; i++) this.add(schema, parent);
    }
  }

  private add(schema, parent: Instance) {
    const { random } = this;
    const instance: Instance = { schema, parent, children: [] };
    if ('children' in schema) this.fill(instance);
    else instance.value = validSample(schema.type, this.root, random);
    // References get their values once their targets exist.
    if (schema.type && !instance.value && schema.type.kind !== 'instance-identifier') return;
    if (schema.kind === 'container' && !schema.presence && instance.children.length === 0) return;
    if (this.annotations.length > 0 && random.chance(0.03)) {
      const definition = random.pick(this.annotations);
      instance.annotation = { definition, value: validSample(definition.type, this.root, random) };
    }
    parent.children.push(instance);
  }

  link(document: Instance) {
    const references = (kind: string) =>
      allBelow(document).filter(({ schema }) => schema.type?.kind === kind);
    for (const leaf of references('leafref')) this.linkLeafref(leaf);
    removeRepeats(document);
    for (const leaf of references('instance-identifier')) {
      const target = this.random.pick(
        allBelow(document).filter(({ schema }) => schema.type?.kind !== 'instance-identifier'),
      );
      if (target) leaf.value = pathTo(target);
      else remove(leaf);
    }
  }

  private linkLeafref(leaf: Instance) {
    const { target } = leaf.schema.type;
    for (let above = leaf.parent; above; above = above.parent) {
      if (above.schema.kind !== 'root' && !lineageOf(target).includes(above.schema)) continue;
      const found = this.random.pick(allBelow(above).filter(({ schema }) => schema === target));
      if (found) leaf.value = found.value;
      else remove(isKey(leaf.schema) ? leaf.parent : leaf);
      return;
    }
  }
}

function removeRepeats(document: Instance) {
  for (const parent of [document, ...allBelow(document)]) {
    const seen = new Set();
    for (const entry of parent.children.filter(({ schema }) => isRepeated(schema))) {
      const key = JSON.stringify([entry.schema.slot, keysOf(entry).map(({ value }) => value.json)]);
      if (seen.has(key)) remove(entry);
      seen.add(key);
    }
  }
}

function pathTo({ schema, parent, ...rest }: Instance): Sample {
  if (!parent) return { text: '', json: '' };
  const above = pathTo(parent);
  const keys = isRepeated(schema) ? keysOf({ schema, ...rest }) : [];
  const predicates = (prefix: string) =>
    keys
      .map((key) => `[${schema.kind === 'list' ? prefix + key.schema.name : '.'}='${key.value.text}']`)
      .join('');
  const prefix = `${schema.module.name}:`;
  return {
    text: `${above.text}/${prefix}${schema.name}${predicates(prefix)}`,
    json: `${above.json}/${schema.module === parent.schema.module ? '' : prefix}${schema.name}${predicates('')}`,
  };
}

/** `roots` picks the top-level nodes to choose from, and `density` is the share of optional leaves to set. */
export function generateDocument(
  schema,
  random: Random,
  { density = 0.4, roots = schema.children } = {},
): Instance {
  const generator = new Generator(schema, random, density);
  const document: Instance = { schema: { ...schema, children: roots }, children: [] };
  while (document.children.length === 0) generator.fill(document);
  generator.link(document);
  return document;
}

/** The syntax of a path in an access rule is for access control to check, and not for its type. */
const hasCheckedValue = ({ schema }: Instance) => schema.type && !isNodePathType(schema.type);

/** Makes one small change that may or may not be an error, and names it. */
export function damage(document: Instance, schema, random: Random): string {
  const all = allBelow(document);
  const kind = random.pick(['value', 'value', 'value', 'remove', 'remove', 'repeat', 'rename', 'add', 'add']);
  const victim = random.pick(kind === 'value' ? all.filter(hasCheckedValue) : all);
  if (!victim) return 'nothing';
  if (kind === 'value') victim.value = strangeSample(schema, random);
  else if (kind === 'remove') remove(victim);
  else if (kind === 'rename') victim.name = `${victim.schema.name}x`;
  // We merge top-level containers that come twice, on purpose.
  else if (kind === 'repeat' && victim.parent.parent) victim.parent.children.push(victim);
  else if (kind === 'add') {
    const absent = victim.parent.schema.children.filter(
      (child) => child.type && !victim.parent.children.some((each) => each.schema === child),
    );
    const added = random.pick(absent);
    const value = added && validSample(added.type, schema, random);
    if (value) victim.parent.children.push({ schema: added, parent: victim.parent, children: [], value });
  }
  return `${kind} at ${victim.schema.name}`;
}
