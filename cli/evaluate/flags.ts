// The flags that describe one route. There is one for each member that a route has in JSON.
import { type Command, Option } from 'commander';
import { UsageError } from '../../app/index.js';
import type { Route } from '../../routing/routes/index.js';
import { ATTRIBUTE_MEMBERS, routeFromJson } from '../../routing/routes/index.js';
import type { Json, JsonObject } from '../../yang/index.js';
import { repeated } from '../options.js';

const EXAMPLES: Readonly<Record<string, string>> = {
  neighbor: '192.0.2.1',
  'neighbor-as': '64500',
  interface: 'eth0',
  protocol: 'bgp, ospf or static',
  'route-type': 'bgp-external',
  'afi-safi': 'ipv4-labeled-unicast',
  'route-distinguisher': '64500:1',
  tag: '10 or 00:0a',
  'application-tag': '10 or 00:0a',
  'metric-type': 'ospf-type-1-metric',
  'route-level': 'isis-level-2',
  'next-hop': '192.0.2.1',
  'as-path': '"64500 64501 {64502,64503}"',
  origin: 'igp, egp or incomplete',
  community: '64500:1 or no-export',
  'ext-community': 'route-target:64500:1',
  'ipv6-ext-community': 'ipv6-route-target:2001:db8::1:5',
  'large-community': '64500:1:2',
  'originator-id': '192.0.2.1',
  'cluster-list': '192.0.2.1',
};

function optionFor({ name, repeated: many }: (typeof ATTRIBUTE_MEMBERS)[number], heading = ''): Option {
  const example = EXAMPLES[name];
  const help = `${example ? `such as ${example}` : 'a number'}${many ? ' (repeatable)' : ''}`;
  const option = new Option(`--${name} <value>`, help).conflicts('routes').helpGroup(heading);
  return many ? option.argParser(repeated(String)) : option;
}

export function withAttributeOptions(command: Command, heading = 'Attributes, with --prefix:'): Command {
  for (const member of ATTRIBUTE_MEMBERS) command.addOption(optionFor(member, heading));
  return command;
}

/** Flags have no types, so digits alone are a decimal tag, as in XML. A list may be one flag's words. */
function jsonOf(name: string, given: string | readonly string[]): Json {
  if (typeof given === 'string') return name.endsWith('tag') && /^\d+$/.test(given) ? Number(given) : given;
  return given.flatMap((text) => text.match(/[^\s,]+/g) ?? []).map((word) => jsonOf(name, word));
}

/** Turns the SyntaxError of a flag's value into wrong usage. */
export function fromFlags<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof SyntaxError ? new UsageError(error.message) : error;
  }
}

/** As the members of a route in JSON. */
export function attributesOfFlags(command: Command): JsonObject {
  const members = ATTRIBUTE_MEMBERS.flatMap((member) => {
    const given: string | string[] | undefined = command.getOptionValue(optionFor(member).attributeName());
    return given === undefined ? [] : [[member.name, jsonOf(member.name, given)]];
  });
  return Object.fromEntries(members);
}

/** Throws a SyntaxError. */
export function routeOfFlags(prefix: string, command: Command): Route {
  return routeFromJson({ prefix, ...attributesOfFlags(command) });
}
