// Edits and operations that fit the schema, but that nobody would write. They refer to what a tree holds.
import { isKey, isRepeated, lineageOf } from '../../../yang/schema/navigate.js';
import { InvalidValue } from '../../../yang/types/invalid-value.js';
import { parseValue } from '../../../yang/types/parse.js';
import { jsonScope } from '../../../yang/types/scope.js';
import type { Instance } from '../../support/documents/generate.js';
import { renderXml } from '../../support/documents/render.js';
import { type Random, validSample } from '../../support/documents/values.js';

export const explicitNodesBelow = (cursor) =>
  [...cursor.children()].flatMap((child) =>
    child.implicit && child.schema.type ? [] : [child, ...explicitNodesBelow(child)],
  );

const ADDRESSES = [
  '0.0.0.0',
  '::',
  '10.0.0.4%a',
  '255.255.255.255',
  '::ffff:10.0.0.4',
  '10.0.0.0/32',
  '::/128',
];
const OPERATION = { module: { name: 'ietf-netconf' }, name: 'operation' };

function add(parent: Instance, schema, text?): Instance {
  const instance = {
    schema,
    parent,
    children: [],
    value: text === undefined ? text : { text: String(text) },
  };
  parent.children.push(instance);
  return instance;
}

const childOf = (parent: Instance, schema) =>
  parent.children.find((each) => each.schema === schema) ?? add(parent, schema);

export class Oddities {
  private readonly schema;
  private readonly present;
  private readonly leaves;

  constructor(
    root,
    private readonly random: Random,
  ) {
    this.schema = root.schema;
    this.present = explicitNodesBelow(root);
    this.leaves = this.present.filter(({ schema }) => schema.type && schema.type.kind !== 'empty');
  }

  /** Sets, adds or removes something at one or two places that exist. */
  edit() {
    const { random } = this;
    return Array.from({ length: random.pick([1, 1, 2]) }, () => {
      const document = { schema: this.schema, children: [] };
      const place = random.pick(this.present.filter(({ schema }) => schema.children));
      const instance = this.wayTo(place, document);
      const child = random.pick(place.schema.children.filter((each) => each.config && !isKey(each)));
      if (child && (instance.parent === document || random.chance(0.9))) this.generate(child, instance);
      else instance.annotation = { definition: OPERATION, value: { text: 'remove', json: '' } };
      return renderXml(document);
    }).join('');
  }

  /** `anydata` gives the XML for such a parameter, by its name. */
  call(operation, anydata = (_name: string) => '') {
    const document = { schema: this.schema, children: [] };
    const host = this.random.pick(this.present.filter(({ schema }) => schema === operation.parent));
    const element = add(host ? this.wayTo(host, document) : document, {
      ...operation.input,
      name: operation.name,
    });
    this.fill(element, 0.35);
    const text = renderXml(document).replace(/ANYDATA ([\w-]+)/g, (_, name) => anydata(name));
    return host ? `<action xmlns="urn:ietf:params:xml:ns:yang:1">${text}</action>` : text;
  }

  private wayTo(cursor, document: Instance): Instance {
    if (!cursor.parent) return document;
    const instance = add(this.wayTo(cursor.parent, document), cursor.schema);
    for (const key of cursor.schema.keys ?? []) add(instance, key, cursor.instance(key).value);
    return instance;
  }

  private fill(parent: Instance, density: number) {
    const { random } = this;
    const chosen = new Map();
    const isChosen = (option) => {
      if (!chosen.has(option.choice)) chosen.set(option.choice, random.pick(option.choice.cases));
      return chosen.get(option.choice) === option;
    };
    for (const child of parent.schema.children) {
      if ((parent.schema.config && !child.config) || !child.cases.every(isChosen)) continue;
      const isNeeded =
        isKey(child) ||
        child.mandatory ||
        child.minElements > 0 ||
        child.cases.some(({ choice }) => choice.mandatory);
      const share = child.whens.length > 0 ? density / 3 : child.presence === false ? 2 * density : density;
      const isParameters = child.presence === false && parent.schema.kind === 'input';
      if (isNeeded || isParameters || random.chance(share)) this.generate(child, parent, density);
    }
  }

  private generate(schema, parent: Instance, density = 0.3) {
    if (schema.kind === 'container') this.fill(childOf(parent, schema), density);
    else if (schema.kind === 'anydata') add(parent, schema, `ANYDATA ${schema.name}`);
    else if (schema.kind === 'list') this.fill(add(parent, schema), density);
    else if (isRepeated(schema) || !parent.children.some((each) => each.schema === schema))
      this.leaf(schema, parent);
  }

  private leaf(schema, parent: Instance) {
    const { target } = schema.type;
    // An OpenConfig key refers to its copy in `config`.
    const isCopied = isKey(schema) && target && lineageOf(target).includes(parent.schema);
    const text = this.textFor(isCopied ? target : schema);
    if (text === undefined) return;
    add(parent, schema, text);
    if (isCopied) add(childOf(parent, target.parent), target, text);
  }

  private textFor({ type, name, module }) {
    const { random } = this;
    const held = (fits) => this.leaves.filter(({ schema }) => fits(schema)).map(({ value }) => String(value));
    if (type.kind === 'leafref')
      return random.pick(held((leaf) => leaf === type.target)) ?? this.textFor(type.target);
    const pool = random.pick([
      () => held((leaf) => leaf.name === name),
      () => held((leaf) => leaf.name === name || leaf.parent.name.includes(name)),
      () => held(() => random.chance(0.1)),
      () => (type.kind === 'string' && type.patterns.length === 0 ? [] : ADDRESSES),
      () => [],
    ])();
    const scope = jsonScope(this.schema, module);
    const fitting = pool.filter((text) => !(parseValue(type, text, scope) instanceof InvalidValue));
    return random.pick(fitting) ?? validSample(type, this.schema, random)?.text;
  }
}
