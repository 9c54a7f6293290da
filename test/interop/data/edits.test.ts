// libyang translates an edit from XML to JSON, and both must mean the same to us.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { editTree } from '../../../datastore/edit.js';
import { EMPTY_NODE } from '../../../yang/data/node.js';
import { readJson } from '../../../yang/json/reader.js';
import { scratch } from '../../support/cli.js';
import { xmlOf } from '../../support/codec.js';
import { edited } from '../../support/data.js';
import { randomEdit } from '../../support/random-edits.js';
import { moduleText, schemaOf } from '../../support/schema.js';
import { program, run } from '../support/outside.js';

const BODY = `
  identity colour; identity red { base colour; } identity blue { base colour; }
  container top {
    leaf size { type uint8; }
    leaf-list port { type uint8; ordered-by user; }
    container on { presence "on"; leaf flag { type empty; } }
    list rule { key id; ordered-by user; leaf id { type uint8; } leaf-list hop { type string; ordered-by user; } }
  }
  list pot { key paint; ordered-by user; leaf paint { type identityref { base colour; } } }`;
/** libyang gives a module of this name the annotation `operation`. */
const NETCONF = 'module ietf-netconf { namespace "urn:ietf:params:xml:ns:netconf:base:1.0"; prefix nc; }';
const NAMESPACES =
  'xmlns="urn:test" xmlns:t="urn:test" xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" xmlns:y="urn:ietf:params:xml:ns:yang:1"';
const PLACED = [
  '<top><port nc:operation="create">7</port><rule><id>7</id></rule></top>',
  '<top><port y:insert="before" y:value="7">8</port><rule y:insert="before" y:key="[t:id=\'7\']"><id>8</id></rule></top>',
  '<top><port y:insert="after" y:value="8">9</port><rule nc:operation="delete"><id>7</id></rule></top>',
  '<pot><paint>t:red</paint></pot>',
  '<pot y:insert="before" y:key="[t:paint=\'t:red\']"><paint>t:blue</paint></pot>',
];

it("reads libyang's JSON for an edit as it reads the XML", async () => {
  const schema = schemaOf(BODY);
  const cwd = scratch({ 'test.yang': moduleText('test', BODY, 't'), 'ietf-netconf.yang': NETCONF });
  const random = fc
    .sample(randomEdit(schema.children[0]), { seed: 1, numRuns: 150 })
    .map((content) => `<top>${content.replaceAll(' yang:', ' y:')}</top>`);
  let tree = EMPTY_NODE;
  for (const edit of [...PLACED, ...random]) {
    const xml = edit.replace(/^<\w+/, `$& ${NAMESPACES}`);
    writeFileSync(join(cwd, 'edit.xml'), xml);
    const args = ['-t', 'edit', '-f', 'json', 'ietf-netconf.yang', 'test.yang', 'edit.xml'];
    const { stdout, stderr } = await run(program('yanglint', 'libyang2-tools'), args, { cwd });
    expect(stderr, xml).toBe('');
    const fragment = readJson(schema, JSON.parse(stdout), { edit: true, report: expect.unreachable });
    const fromJson = runToEnd(editTree(schema, tree, { fragments: [fragment] }));
    tree = edited(schema, tree, xml);
    expect(xmlOf(schema, fromJson), `${xml}\n${stdout}`).toBe(xmlOf(schema, tree));
  }
});
