import { describe, expect, it } from 'vitest';
import { ConfigFiles } from '../../app/config/files.js';
import { toJson } from '../../yang/json/writer.js';
import { scratch, signalbox } from '../support/cli.js';
import { errorsOfAsync } from '../support/data.js';
import { moduleText, schemaOf } from '../support/schema.js';

const BODY = `container top {
  list pen { key name; leaf name { type string; } leaf size { type uint8; mandatory true; } }
  leaf best { type leafref { path "../pen/name"; } }
  leaf either { type union { type uint8; type string; } }
  leaf count { type uint8; config false; }
}`;
const XML = '<top xmlns="urn:test">\n<pen><name>é</name><size>1</size></pen>\n</top>\n';
const DATA = { 'test:top': { pen: [{ name: 'é', size: 1 }] } };
const NC = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"';

function command(args: string[], files = {}, input = '') {
  const cwd = scratch({ 'yang/test.yang': moduleText('test', BODY), ...files });
  return signalbox([...args, '--yang-dir', 'yang', '--module', 'test'], { cwd, input });
}

describe('configuration files', () => {
  const schema = schemaOf(BODY);
  async function read(content: string | Uint8Array) {
    const files = await ConfigFiles.open(schema, [`${scratch({ file: content })}/file`]);
    return files.withTree((tree) => toJson(schema, tree));
  }

  it.each([
    ['a config wrapper', `<?xml version="1.0"?>\n<!-- c --><config ${NC}>${XML}</config>`],
    ["another tool's wrapper", `<config xmlns="http://example.com/config">${XML}</config>`],
    ['a saved reply', `<rpc-reply ${NC} message-id="1"><data>${XML}</data></rpc-reply>]]>]]>\n`],
    ['several roots', `<?xml version="1.0"?>${XML.replace('<size>1</size>', '')}${XML}`],
    ['a byte order mark and CRLF', `\ufeff${XML.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${XML}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(JSON.stringify(DATA), 'utf16le').swap16()],
    ['a declared encoding', Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${XML}`, 'latin1')],
    ["RESTCONF's wrapper", JSON.stringify({ 'ietf-restconf:data': DATA })],
  ])('may have %s', async (_, content) => {
    expect(await read(content)).toEqual(DATA);
  });

  it.each([
    [Buffer.from(XML, 'latin1'), 2, 'not UTF-8'],
    [' \n', 1, 'is empty'],
    ['<!-- c -->', 1, 'has no elements'],
    ['top:\n  pen: []', 1, 'neither XML'],
    ['[]', 1, 'holds an array'],
    [`<rpc-reply ${NC}>\n<rpc-error/></rpc-reply>`, 2, 'holds an error'],
    [`<rpc ${NC}><edit-config/></rpc>`, 1, 'Keep only its <config>'],
    [XML.replace('</top>', '<pen><name>é</name></pen></top>'), 3, 'given twice'],
    ['{"test:top": {\n"pen": [\n{"name": "a",\n"size": true}]}}', 4, 'written as a number'],
  ])('are refused with line and cause: %#', async (content, line, cause) => {
    expect(await errorsOfAsync(read(content))).toMatchObject([
      { position: { line }, message: expect.stringContaining(cause) },
    ]);
  });
});

describe('signalbox validate', () => {
  const broken = '{"test:top": {\n  "best": "nobody",\n  "pen": [\n    {"name": "b"}\n  ]\n}}';

  it('merges files in order before it checks them', () => {
    const result = command(
      ['validate', 'best.json', '-'],
      { 'best.json': '{"test:top": {"best": "é"}}' },
      XML,
    );
    expect(result).toEqual({ status: 0, stdout: 'The configuration is valid.\n', stderr: '' });
  });

  it('gives the file, line and path of broken constraints', () => {
    const { status, stdout } = command(
      ['validate', '--json', 'a.xml', '-'],
      { 'a.xml': XML.replace('<size>1</size>', '') },
      broken,
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      valid: false,
      errors: [
        { file: 'a.xml', line: 2, column: 1, path: expect.stringContaining("pen[name='é']") },
        {
          file: '<stdin>',
          line: 2,
          column: 3,
          path: '/test:top/best',
          tag: 'data-missing',
          'app-tag': 'instance-required',
        },
        { file: '<stdin>', line: 4, column: 5, path: expect.stringContaining("pen[name='b']") },
      ],
    });
  });

  it('prints errors as a compiler does', () => {
    const { status, stderr } = command(['validate', 'a.json'], { 'a.json': broken });
    expect(status).toBe(1);
    expect(stderr).toMatch(/^a\.json:2:3: .*nobody.*\n {4}at \/test:top\/best\n/);
  });

  it('checks the modules alone when given no files', () => {
    expect(command(['validate']).status).toBe(0);
    const { status, stdout } = command(['validate', '--json'], {
      'yang/test.yang': moduleText('test', '\nleaf a { type nope; }'),
    });
    expect([status, JSON.parse(stdout).errors]).toMatchObject([
      1,
      [{ line: 2, message: expect.stringContaining('nope') }],
    ]);
  });

  it('names a file that is not there', () => {
    expect(command(['validate', 'gone.xml'])).toMatchObject({
      status: 1,
      stderr: 'gone.xml cannot be read: there is no such file.\n',
    });
  });
});

describe('signalbox convert', () => {
  it('goes both ways, state included', () => {
    const data = { 'test:top': { ...DATA['test:top'], count: 2 } };
    const xml = command(['convert', '-', '--to', 'xml'], {}, JSON.stringify(data)).stdout;
    expect(xml).toContain('<name>&#233;</name>');
    expect(JSON.parse(command(['convert', '-', '--to', 'json'], {}, xml).stdout)).toEqual(data);
  });

  it('refuses a value that XML would turn into another', () => {
    expect(command(['convert', '-', '--to', 'xml'], {}, '{"test:top":\n{"either": "01"}}')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^<stdin>:2:2: .*the string "01" would be read as the number 1/),
    });
  });

  it('prints nothing if JSON cannot express anydata that comes after much else', () => {
    const files = { 'yang/test.yang': moduleText('test', 'leaf-list n { type uint16; } anydata any;') };
    const numbers = Array.from({ length: 5000 }, (_, n) => `<n>${n}</n>`).join('');
    expect(
      command(['convert', '-', '--to', 'json'], files, `${numbers}<any xmlns="urn:test"><a b="c"/></any>`),
    ).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('/test:any cannot be written as JSON: <a> has attributes.'),
    });
  });

  it('applies a JSON edit to the files before it', () => {
    const pen = [
      { '@': { 'ietf-netconf:operation': 'delete' }, name: 'é' },
      { name: 'b', size: 2 },
    ];
    const files = { 'a.xml': XML, 'b.json': JSON.stringify({ 'test:top': { pen } }) };
    const { stdout } = command(['convert', 'a.xml', 'b.json', '--to', 'json'], files);
    expect(JSON.parse(stdout)).toEqual({ 'test:top': { pen: [pen[1]] } });
    expect(command(['convert', 'b.json', '--to', 'json'], files).stderr).toMatch(
      /^b\.json:1:\d+: .*does not exist/,
    );
  });

  it('is wrongly used without a format', () => {
    expect(command(['convert', '-']).status).toBe(2);
  });
});
