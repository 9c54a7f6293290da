// xmllint judges the replies that OpenSSH receives.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { oddEnvelope } from '../../fuzz/support/envelope.js';
import { scratch } from '../../support/cli.js';
import { chunked, DELIMITER, helloOf, NC } from '../../support/client.js';
import { seeded } from '../../support/documents/generate.js';
import { serve } from '../../support/server.js';
import { sshSession } from '../support/clients.js';
import { program, run } from '../support/outside.js';

/** By the sizes in the chunks' headers, which count bytes. */
function unchunk(stream: string) {
  const messages = [[]];
  for (let bytes = Buffer.from(stream); bytes.length > 0; ) {
    const [header, size] = /^\n#(#|\d+)\n/.exec(bytes.toString('latin1', 0, 14));
    const end = header.length + (size === '#' ? 0 : Number(size));
    if (size === '#') messages.push([]);
    else messages.at(-1).push(bytes.toString('utf8', header.length, end));
    bytes = bytes.subarray(end);
  }
  return messages.slice(0, -1).map((chunks) => chunks.join(''));
}

/** The root's attributes and prefixes in canonical XML, or undefined if xmllint finds an error. */
async function canonicalAttributes(folder: string, xml: string) {
  const file = join(folder, 'message.xml');
  writeFileSync(file, xml);
  const { status, stdout, stderr } = await run(program('xmllint', 'libxml2-utils'), [
    '--nonet',
    '--c14n',
    file,
  ]);
  return status === 0 && !stderr.includes(' error ')
    ? /^<[^ ]+((?: [^=]+="[^"]*")*)>/.exec(stdout)[1]
    : undefined;
}

it.each(['1.0', '1.1'])(
  'every reply in base:%s is well-formed, and has the attributes of its request',
  async (version) => {
    const requests = [
      `<rpc message-id="1" xmlns="${NC}" xmlns:ex="urn:ex" ex:société="a"><get><filter/></get></rpc>`,
      `<rpc message-id="1" xmlns="${NC}" ${Array.from({ length: 999 }, (_, i) => `${'𐐀'.repeat(20)}${i}="é"`).join(' ')}><commit/></rpc>`,
      ...Array.from({ length: 120 }, (_, seed) =>
        oddEnvelope(seeded(seed + 1000 * Number(version)), ['𐐀', '😀']),
      ),
    ];
    const framed = requests.map((request) => (version === '1.0' ? request + DELIMITER : chunked(request)));
    const { stdout } = await sshSession((await serve()).port, helloOf(version) + DELIMITER + framed.join(''));
    const stream = stdout.slice(stdout.indexOf(DELIMITER) + DELIMITER.length);
    const replies = version === '1.0' ? stream.split(DELIMITER).slice(0, -1) : unchunk(stream);
    expect(replies).toHaveLength(requests.length);
    const folder = scratch();
    let compared = 0;
    for (const [index, reply] of replies.entries()) {
      const [sent, echoed] = [
        await canonicalAttributes(folder, requests[index]),
        await canonicalAttributes(folder, reply),
      ];
      expect(echoed, reply).toBeDefined();
      if (sent === undefined) continue;
      expect(echoed, requests[index]).toBe(sent);
      compared++;
    }
    expect(compared).toBeGreaterThan(50);
  },
);
