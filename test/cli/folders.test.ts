import { readFileSync, symlinkSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { listConfigFolder } from '../../app/config/folder.js';
import { scratch, signalbox } from '../support/cli.js';
import { schemaOf } from '../support/schema.js';

const schema = schemaOf('container top { leaf a { type string; } }');
const XML = '<top xmlns="urn:test"/>';

function list(files, links = {}) {
  const folder = scratch(files);
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, name));
  const found = listConfigFolder(join(folder, 'c'), schema);
  const short = (file) => relative(join(folder, 'c'), file);
  return {
    files: found.files.map(short),
    skipped: found.skipped.map(({ file, reason }) => `${short(file)}: ${reason}`),
  };
}

describe('a directory as configuration', () => {
  it('is read depth first, by name', () => {
    const { files } = list({
      'c/z.xml': XML,
      'c/m/n/b.JSON': '{}',
      'c/m/o.xml': XML,
      'c/a.xml': XML,
      'c/B.xml': XML,
    });
    expect(files).toEqual(['B.xml', 'a.xml', 'm/n/b.JSON', 'm/o.xml', 'z.xml']);
  });

  it('follows links, to each file once', () => {
    const links = {
      'c/loop': '.',
      'c/other': '../elsewhere',
      'c/same.xml': 'a.xml',
      'c/v.xml': '.data/v.xml',
    };
    expect(list({ 'c/a.xml': XML, 'elsewhere/b.xml': XML, 'c/.data/v.xml': XML }, links)).toEqual({
      files: ['a.xml', 'other/b.xml', 'v.xml'],
      skipped: [],
    });
  });

  it('is refused with a link to nothing', () => {
    expect(() => list({ 'c/a.xml': XML }, { 'c/site': 'gone' })).toThrow(
      'site cannot be read: it is a link to nothing',
    );
  });

  it('lists what looks like configuration and is not read', () => {
    expect(
      list({
        'c/a.xml': XML,
        'c/a.xml.orig': XML,
        'c/.old/b.json': '{"test:top": {}}',
        'c/.git/c.xml': XML,
        'c/README.md': 'On top of that.',
        'c/routes/table.json': '{"prefix": "10.0.0.0/8"}\n{"prefix": "::/0"}\n',
        'c/routes/table.jsonl': '{"prefix": "10.0.0.0/8"}\n',
      }),
    ).toEqual({
      files: ['a.xml'],
      skipped: [
        'routes/table.json: it is a route table',
        '.old/b.json: it is hidden',
        'a.xml.orig: its name ends in neither .xml nor .json',
      ],
    });
  });

  it("lists a repository's other XML and JSON, and does not read it", () => {
    const others = {
      'c/ci/matrix.json': '["a", "b"]',
      'c/ci/pom.xml':
        '<?xml version="1.0"?><project xmlns="http://maven.apache.org/POM/4.0.0"><name/></project>',
      'c/package.json': '{"name": "x", "config": {}, "scripts": {"lint:fix": "y"}}',
      'c/routes/vrps.json': '{"roas": [{"prefix": "10.0.0.0/8"}]}',
      'c/tsconfig.json': '// Strict.\n{"compilerOptions": {}}',
    };
    const { files, skipped } = list(
      { 'c/a.xml': XML, ...others, 'c/z/node_modules/p/example.xml': XML },
      { 'c/routes/latest.mrt': 'gone' },
    );
    expect(files).toEqual(['a.xml']);
    expect(skipped).toEqual([
      ...Object.keys(others).map((name) => `${name.slice(2)}: nothing in it is configuration`),
      'z/node_modules: it holds installed packages',
    ]);
  });

  it.each([
    ['nothing', ''],
    ['a cut-off start', '{"to'],
    ['a syntax error', '{"top": {'],
    ['an unknown module', '{"acme:system": {}}'],
    ['an unknown namespace', '<system xmlns="urn:acme"/>'],
    ['a wrapper', '<config><system/></config>'],
    ['a gNMI update', '{"update": [{"path": "top/a", "val": "x"}]}'],
    ['configuration far down', `{"acl": "${'x'.repeat(70_000)}", "top": {}}`],
    ['UTF-16', Buffer.from('\ufeff{"acl": {}, "top": {}}', 'utf16le')],
  ])('reads a file with %s', (_, content) => {
    expect(list({ 'c/site/a.json': content })).toEqual({ files: ['site/a.json'], skipped: [] });
  });

  it('is read by `impact` without the other side, if that lies within it', () => {
    const edge = readFileSync('examples/impact/edge.xml');
    const cwd = scratch({ 'a.json': '{}', 'base/edge.xml': edge });
    const routes = resolve('examples/impact/routes');
    const { status, stderr } = signalbox(['impact', 'base', '.', '--routes-dir', routes], { cwd });
    expect([status, stderr]).toEqual([1, 'base: Skipped, since it is the other side of the comparison.\n']);
  });

  it('shows `impact` the harm that a file in a subfolder does', () => {
    const example = (name) => readFileSync(`examples/impact/${name}`);
    const cwd = scratch({
      'old/edge.xml': example('edge.xml'),
      'new/edge.xml': example('edge.xml'),
      'new/site/mistaken.xml': example('mistaken.xml'),
      'new/routes/edge.jsonl': example('routes/edge.jsonl'),
    });
    const { status, stdout } = signalbox(['impact', 'old', 'new', '--routes-dir', 'new/routes', '--json'], {
      cwd,
    });
    expect([status, JSON.parse(stdout).violation.length > 0]).toEqual([1, true]);
    expect(list({ 'c/a.xml': XML, 'c/out/report.json': stdout }).skipped).toEqual([
      'out/report.json: it is a report of impact',
    ]);
  });

  it('has the errors of its subfolders', () => {
    const cwd = scratch({ 'c/a.json': '{}', 'c/site/b.json': '{"routing-polcy": {}}' });
    expect(signalbox(['validate', 'c'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^c\/site\/b\.json:1:2: /),
    });
  });
});
