import { expect, it } from 'vitest';
import { Refusal } from '../../yang/data/errors.js';
import { xmlOf } from '../support/codec.js';
import { caller, configure } from '../support/configure.js';
import { seeded } from '../support/documents/generate.js';
import { applicationsOver, BASE } from '../support/impact.js';
import { fuzz, NOT_OUR_WORDS, seeds, surely } from './support/fuzz.js';
import { INTERLOCKS, POLICY, TRANSPORT } from './support/network.js';
import { Oddities } from './support/oddities.js';

const EDITS_IN_A_ROW = 20;

it.each([
  ['routing policy', POLICY],
  ['SR and tunnel policy', TRANSPORT],
  ['interlocks', BASE + TRANSPORT + INTERLOCKS],
])(
  'an odd edit of %s is refused, or leaves state that can be read, asked about and restarted',
  async (_, start) => {
    const applications = applicationsOver();
    const system = await configure(applications, start);
    const { schema } = system;
    const names = applications.flatMap(({ rpcs = [] }) => rpcs.map(({ name }) => name));
    const operations = schema.operations.filter(({ module, name }) =>
      names.includes(`${module.name}:${name}`),
    );

    async function ask(oddities, operation) {
      const call = oddities.call(operation);
      const declarations = call.match(/ xmlns:[^>]*/)[0];
      const parameters = call.replace(/^<[^>]*>|<[^>]*>\s*$/g, '').replace(/<[\w-]+/g, `$&${declarations}`);
      const output = await system.rpc(operation.name, parameters).catch((error) => {
        if (!(error instanceof Refusal)) throw new Error(`${call} fails.`, { cause: error });
        return error.message;
      });
      expect(JSON.stringify(output)).not.toMatch(NOT_OUR_WORDS);
    }

    let edits = 0;
    await fuzz(seeds, {
      runs: 40,
      refusal: Refusal,
      async attempt(seed) {
        if (++edits % EDITS_IN_A_ROW === 0) await surely(() => system.restart());
        const random = seeded(seed);
        const oddities = new Oddities(system.snapshot.root, random);
        await system.datastores.discard(caller());
        await system.edit(oddities.edit(), 'candidate');
        await system.rpc('preview-commit');
        await system.datastores.commit(caller(), {});
        await surely(async () => {
          const state = await system.datastores.read(caller(), 'operational');
          expect(xmlOf(schema, state)).not.toMatch(NOT_OUR_WORDS);
          await system.notifications();
          for (const operation of operations) await ask(oddities, operation);
        });
      },
    });
  },
);
