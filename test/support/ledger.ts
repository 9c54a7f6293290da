// A configuration in which half a commit shows: every version has its own number of pages, each stamped with it.
import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import { scratch } from './cli.js';
import { moduleText } from './schema.js';

export const LEDGER_YANG = `container ledger {
  leaf version { type uint32; }
  list page { key number; ordered-by user; leaf number { type uint32; } leaf text { type string; } }
}`;

export const ledgerFlags = () => [
  '--yang-dir',
  scratch({ 'test.yang': moduleText('test', LEDGER_YANG) }),
  '--module',
  'test',
];

/** The text does not compress, so that sizes on disk follow `length`. */
function pagesOf(version: number, length: number) {
  return Array.from({ length: 2 + (version % 5) }, (_, index) => ({
    number: `${(index * 7 + version) % 10}`,
    text: createHash('shake128', { outputLength: length / 2 })
      .update(`${version} ${index}`)
      .digest('hex'),
  }));
}

export function ledgerXml(version: number, length = 20_000) {
  const pages = pagesOf(version, length).map(
    ({ number, text }) => `<page><number>${number}</number><text>${text}</text></page>`,
  );
  return `<ledger xmlns="urn:test" nc:operation="replace"><version>${version}</version>${pages.join('')}</ledger>`;
}

/** The version that a datastore holds, once it is seen to be whole. */
export async function versionIn(client, datastore = 'running') {
  const { version, page } = (await client.getConfig(datastore)).data.ledger;
  expect(page).toEqual(pagesOf(Number(version), page[0].text.length));
  return Number(version);
}
