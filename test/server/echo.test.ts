// RFC 6241 §4.2: the attributes of <rpc> come back unchanged.
import { describe, expect, it } from 'vitest';
import { NC } from '../support/client.js';
import { serve } from '../support/server.js';

const request = (attributes) => `<rpc xmlns="${NC}" message-id="1" ${attributes}><get><filter/></get></rpc>`;

describe.each(['1.0', '1.1'])('with the framing of base:%s', (framing) => {
  it('a reply repeats the attributes of its request', async () => {
    const client = await (await serve()).connect({ framing });
    const many = Array.from({ length: 3000 }, (_, i) => `é語${i}="${i}"`).join(' ');
    for (const [sent, expected = sent] of [
      ['xmlns:ex="urn:ex" ex:société="a"'],
      ['é:a="1" xmlns:é="urn:ex" 語="2"'],
      ['xmlns:a="urn:ex" xmlns:b="urn:ex" b:x="1" a:y="2"'],
      ['xmlns:nc="urn:other" nc:message-id="2"'],
      ['xmlns:xml="http://www.w3.org/XML/1998/namespace" xml:lang="fr"'],
      ['a=" x&#9;&#10;&#13;y "'],
      ['a="x\n\ty"', 'a="x  y"'],
      [`a='"]]&gt;]]&gt;😀é'`, 'a="&quot;]]&gt;]]&gt;&#128512;&#233;"'],
      [`a="x${'😀'.repeat(5000)}"`, `a="x${'&#128512;'.repeat(5000)}"`],
      [many],
    ]) {
      const { text, errors } = await client.request(request(sent));
      expect(errors).toEqual([]);
      expect(text).toContain(`<rpc-reply xmlns="${NC}" message-id="1" ${expected}>`);
    }
    expect((await client.request(request('nc:a="1"'))).text).toContain(
      `xmlns:nc="${NC}" message-id="1" nc:a="1">`,
    );
  });
});

it('refuses names and declarations that no well-formed reply could repeat', async () => {
  const client = await (await serve()).connect();
  for (const attributes of [
    'xmlns:xml="urn:other"',
    'xmlns:xmlns="urn:other"',
    'xmlns:a="http://www.w3.org/XML/1998/namespace"',
    'xmlns:a="http://www.w3.org/2000/xmlns/"',
    'xmlns:="urn:a"',
    'xmlns:a:b="urn:a"',
    'xmlns:1a="urn:a"',
    'xmlns:a="urn:a" a:-b="1"',
    'xmlns:a="urn:a" xmlns:b="urn:a" a:x="1" b:x="2"',
  ]) {
    const { text, errors } = await client.request(request(attributes));
    expect(errors, attributes).toMatchObject([{ tag: 'malformed-message' }]);
    expect(text).toContain(`<rpc-reply xmlns="${NC}">`);
  }
});

it('returns the names within anydata as they were stored', async () => {
  const client = await (await serve({ yang: 'anydata blob;' })).connect();
  await client.edit('running', '<blob xmlns="urn:test"><société é="ü"><xml:a><b/></xml:a></société></blob>');
  const { text } = await client.getConfig('running');
  expect(text.replace(/\n */g, '')).toContain('<société é="&#252;"><xml:a><b/></xml:a></société>');
});
