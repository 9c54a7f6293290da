import { expect, it } from 'vitest';
import { RoutesDirectory } from '../../../../routing/policy/contexts/directory.js';
import { scratch } from '../../../support/cli.js';
import { schemaOf } from '../../../support/schema.js';

const load = (table) => new RoutesDirectory(scratch({ table })).load('table', schemaOf(''), {});
const announcement = 'BGP4MP|1|A|192.0.2.1|1|10.0.0.0/8|1|IGP|192.0.2.1|0|0||NAG||\n';

it("gives a context its table's warnings", async () => {
  expect(await load(announcement)).toMatchObject({
    kind: 'loaded',
    warning: expect.stringContaining('no table dump before'),
  });
});

it('gives a context no table from updates that leave no route', async () => {
  expect(await load(`${announcement}BGP4MP|2|W|192.0.2.1|1|10.0.0.0/8\n`)).toMatchObject({
    kind: 'failed',
    error: expect.stringContaining('The route file "table" leaves no route.'),
  });
});
