import type { Type, TypeOfKind } from './model.js';

export function membersOf(type: Type): readonly Type[] {
  return type.kind === 'union' ? type.members : [type];
}

export function requiresInstance(type: Type): type is TypeOfKind<'leafref' | 'instance-identifier'> {
  return (type.kind === 'leafref' || type.kind === 'instance-identifier') && type.requireInstance;
}

/** The built-in types that a value may have, with unions and leafrefs looked through. */
export function baseTypesOf(type: Type): Type[] {
  if (type.kind === 'leafref') return baseTypesOf(type.target.type);
  return type.kind === 'union' ? type.members.flatMap(baseTypesOf) : [type];
}
