// What a build offers, as a tree of named facts. On disk it is an outline: a fact on each line, indented below its parent.

export class Facts {
  value = '';
  readonly children = new Map<string, Facts>();

  /** Gives the fact of that name, and makes it if need be. */
  at(name: string, value?: string) {
    const child = this.children.get(name) ?? new Facts();
    this.children.set(name, child);
    child.value = value ?? child.value;
    return child;
  }

  /** The members of JSON with their types, and no values. The entries of an array share one fact. */
  addShape(json) {
    const type = json === null ? 'null' : Array.isArray(json) ? 'array' : typeof json;
    const types = new Set([...(this.value.match(/(?<=[=,])\w+/g) ?? []), type]);
    this.value = `type=${[...types].sort().join(',')}`;
    if (type === 'array') for (const entry of json) this.at('[]').addShape(entry);
    if (type === 'object') for (const [name, member] of Object.entries(json)) this.at(name).addShape(member);
  }

  /** The members of JSON with their values. */
  addValues(json) {
    if (json === null || typeof json !== 'object')
      this.value = JSON.stringify(json).replaceAll('=', '\\u003d');
    else
      for (const [name, member] of Object.entries(json))
        if (member !== undefined) this.at(name).addValues(member);
  }

  format(indent = '') {
    const lines = [...this.children].map(
      ([name, child]) =>
        `${indent}${name}${child.value && `\t${child.value}`}\n${child.format(`${indent} `)}`,
    );
    return lines.join('');
  }

  static parse(text: string) {
    const trail = [new Facts()];
    for (const [, indent, name, value] of text.matchAll(/^( *)([^\t\n]+)\t?(.*)/gm))
      trail[indent.length + 1] = trail[indent.length].at(name, value);
    return trail[0];
  }
}

const isSubset = (part, whole) => part.every((item) => whole.includes(item));

function isWithin(inner, outer) {
  const bounds = (interval) => interval.split('..').map(BigInt);
  return inner
    .map(bounds)
    .every(([low, high]) => outer.map(bounds).some(([from, to]) => from <= low && high <= to));
}

/** A value is words, which must stay, and settings such as `enum=a,b`, whose lists may grow. These differ. */
const SETTINGS = {
  range: (released, current) => !current || (released && isWithin(released, current)),
  length: (released, current) => SETTINGS.range(released, current),
  requires: (released = [], current = []) => isSubset(current, released),
};

function keeps(released: string, current: string) {
  const [old, now] = [released, current].map((value) => {
    const words = value.split(' ');
    const settings = words.filter((word) => word.includes('=')).map((word) => word.split(/=(.*)/));
    return {
      words: words.filter((word) => !word.includes('=')).join(' '),
      lists: new Map(settings.map(([name, list]) => [name, list.split(',')])),
    };
  });
  const grows = (before = [], after = []) => isSubset(before, after);
  const names = [...old.lists.keys(), ...now.lists.keys()];
  return (
    old.words === now.words &&
    names.every((name) => (SETTINGS[name] ?? grows)(old.lists.get(name), now.lists.get(name)))
  );
}

/** A sentence for each released fact that is gone or has changed. Additions make none. */
export function findBreaks(released: Facts, current: Facts, trail: string[] = []): string[] {
  return [...released.children].flatMap(([name, fact]) => {
    const path = [...trail, name];
    const now = current.children.get(name);
    if (!now) return [`${path.join(' > ')} is gone`];
    const changed = keeps(fact.value, now.value)
      ? []
      : [`${path.join(' > ')} was "${fact.value}", and is "${now.value}"`];
    return [...changed, ...findBreaks(fact, now, path)];
  });
}
