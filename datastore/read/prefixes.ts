import type { Schema } from '../../yang/index.js';

/** Namespaces by prefix, as XML declares them. */
export type Declarations = Iterable<readonly [prefix: string, namespace: string]>;

const undeclaredBySchema = new WeakMap<Schema, ReadonlyMap<string, string>>();

/** Some clients cannot declare prefixes. A module's name serves as one, and so does its own prefix if no other has it. */
function undeclared(schema: Schema): ReadonlyMap<string, string> {
  let prefixes = undeclaredBySchema.get(schema);
  if (!prefixes) {
    const modules = [...schema.modules.values()].filter(({ implemented }) => implemented);
    const unique = modules.filter((module) =>
      modules.every((other) => other === module || other.prefix !== module.prefix),
    );
    prefixes = new Map([
      ...unique.map(({ prefix, name }) => [prefix, name] as const),
      ...modules.map(({ name }) => [name, name] as const),
    ]);
    undeclaredBySchema.set(schema, prefixes);
  }
  return prefixes;
}

/** Module names by prefix. A namespace that no module has stands for itself, and so matches nothing. */
export function modulesByPrefix(schema: Schema, declarations: Declarations): Map<string, string> {
  const prefixes = new Map(undeclared(schema));
  for (const [prefix, namespace] of declarations) {
    prefixes.set(prefix, schema.modulesByNamespace.get(namespace)?.name ?? namespace);
  }
  return prefixes;
}
