// Generated documents as text, without the writers under test.
import { isRepeated } from '../../../yang/schema/navigate.js';
import type { Instance } from './generate.js';

const escaped = (text: string) => text.replace(/[<>&"\r\t]/g, (character) => `&#${character.charCodeAt(0)};`);

function element(
  { schema, parent, children, value, annotation, name = schema.name }: Instance,
  declarations = '',
) {
  const xmlns = schema.module === parent.schema.module ? '' : ` xmlns="${schema.module.namespace}"`;
  const attribute = annotation
    ? ` ${annotation.definition.module.name}:${annotation.definition.name}="${escaped(annotation.value.text).replaceAll('\n', '&#10;')}"`
    : '';
  const content = value ? escaped(value.text) : `\n${children.map((child) => element(child)).join('')}`;
  return `<${name}${xmlns}${declarations}${attribute}>${content}</${name}>\n`;
}

/** Each root declares the name of every module as a prefix. */
export function renderXml(document: Instance) {
  const modules = [...document.schema.modules.values()];
  const declarations = modules.map(({ name, namespace }) => ` xmlns:${name}="${namespace}"`).join('');
  return document.children.map((root) => element(root, declarations)).join('');
}

function metadata({ annotation }: Instance) {
  if (!annotation) return 'null';
  const { module, name } = annotation.definition;
  return JSON.stringify({ [`${module.name}:${name}`]: annotation.value.json });
}

/** Text and not an object, since a damaged document may have a member twice. */
export function renderJson(instance: Instance): string {
  if (instance.value) return JSON.stringify(instance.value.json);
  const members = instance.annotation ? [`"@": ${metadata(instance)}`] : [];
  for (const child of instance.children) {
    const { schema, name = schema.name } = child;
    const member = schema.module === instance.schema.module ? name : `${schema.module.name}:${name}`;
    const entries = instance.children.filter((each) => each.schema === schema && each.name === child.name);
    if (isRepeated(schema) && members.some((each) => each.startsWith(`"${member}":`))) continue;
    const render = (one: (each: Instance) => string) =>
      isRepeated(schema) ? `[${entries.map(one)}]` : one(child);
    members.push(`"${member}": ${render(renderJson)}`);
    if (child.value && entries.some(({ annotation }) => annotation))
      members.push(`"@${member}": ${render(metadata)}`);
  }
  return `{\n${members.join(',\n')}\n}`;
}
