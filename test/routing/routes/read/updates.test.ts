import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../../base/work.js';
import { RouteIntake } from '../../../../routing/routes/read/intake.js';
import { WarningTally } from '../../../../routing/routes/read/tally.js';
import { parseRoutePrefix, routeToJson } from '../../../../routing/routes/route-json.js';
import {
  attribute,
  bgp4mp,
  bytes,
  entry,
  ip,
  mandatory,
  message,
  nlri,
  peerTable,
  reach,
  record,
  rib,
  segment,
  stateChange,
  u16,
  u32,
  unreach,
  update,
} from '../../../support/mrt.js';
import { outcomeOf, routesIn, tableIn } from './files.js';

const [A, B] = ['10.0.0.0/8', '11.0.0.0/8'];
const announce = (prefix, options = {}, med = 0) =>
  bgp4mp(
    update({ attributes: bytes(mandatory(), attribute(4, u32(med))), announced: nlri(prefix) }),
    options,
  );
const withdraw = (prefix, options = {}) => bgp4mp(update({ withdrawn: nlri(prefix) }), options);
const prefixesIn = async (...records) => (await outcomeOf(bytes(...records))).prefixes;

describe.each([16, 17])('an updates file of type %d', (type) => {
  it.each([1, 4, 6, 7, 8, 9, 10, 11])('gives what the messages of subtype %d leave', async (subtype) => {
    const width = [4, 7, 9, 11].includes(subtype) ? u32 : u16;
    const named = (prefix) => [...(subtype >= 8 ? u32(7) : []), ...nlri(prefix)];
    const both = reach(2, 1, ip('2001:db8::9'), named('2001:db8::/32'), named('2001:db9::/32'));
    const file = [
      message(4),
      update({ attributes: bytes(mandatory([1, 2], width), both), announced: [...named(A), ...named(B)] }),
      update({ withdrawn: named(B), attributes: unreach(2, 1, named('2001:db9::/32')) }),
      update({}),
    ].map((body) => bgp4mp(body, { type, subtype }));
    const [neighbor, asn] = [6, 7, 10, 11].includes(subtype) ? ['192.0.2.254', 64496] : ['192.0.2.1', 64500];
    const common = { neighbor, 'neighbor-as': asn, protocol: 'bgp', 'as-path': '1 2', origin: 'igp' };
    expect(await routesIn(bytes(...file))).toEqual([
      { prefix: A, ...common, 'next-hop': '192.0.2.9' },
      { prefix: '2001:db8::/32', ...common, 'next-hop': '2001:db8::9' },
    ]);
  });
});

describe('an updates file', () => {
  it('warns that it is not a whole table, unless a dump comes first', async () => {
    expect((await tableIn(bytes(announce(A), withdraw(B)))).warnings).toMatchObject([
      { cause: 'updates-only', count: 2 },
    ]);
    const dump = bytes(peerTable(['192.0.2.1', 64500]), rib(2, nlri(B), entry({})));
    expect((await tableIn(bytes(dump, announce(A)))).warnings).toEqual([]);
  });

  it('changes the dump before it, peer by peer and path by path', async () => {
    const paths = [1, 2].map((id) => entry({ pathId: u32(id) }, mandatory(), attribute(4, u32(id))));
    const file = bytes(
      peerTable(['192.0.2.1', 64500], ['192.0.2.2', 64500], ['192.0.2.3', 3]),
      rib(2, nlri(A), ...[0, 1, 2].map((peer) => entry({ peer }, mandatory()))),
      rib(8, nlri(B), ...paths),
      announce(A, {}, 9),
      stateChange(6, 1, { peer: '192.0.2.3', peerAs: 3 }),
      bgp4mp(update({ withdrawn: [...u32(1), ...nlri(B)] }), { subtype: 9 }),
    );
    expect((await routesIn(file)).map(({ prefix, neighbor, med }) => [prefix, neighbor, med])).toEqual([
      [A, '192.0.2.1', 9],
      [A, '192.0.2.2', undefined],
      [B, '192.0.2.1', 2],
    ]);
  });

  it('may leave an empty table, but is refused if it tells of no route', async () => {
    expect(await prefixesIn(announce(A), withdraw(A))).toEqual([]);
    await expect(tableIn(bytes(bgp4mp(message(4)), stateChange(5, 6)))).rejects.toThrow('without any route');
  });

  it('is refused when it is cut off', async () => {
    await expect(tableIn(bytes(announce(A), withdraw(A).subarray(0, -1)))).rejects.toThrow('is cut off');
  });

  it('announces a route that one message both withdraws and announces', async () => {
    expect(
      await prefixesIn(bgp4mp(update({ withdrawn: nlri(A), attributes: mandatory(), announced: nlri(A) }))),
    ).toEqual([A]);
  });

  it.each([
    ['leaves Established', stateChange(6, 1), [B]],
    ["goes to Quagga's Clearing", stateChange(6, 7), [B]],
    ['is established anew', stateChange(5, 6), [B]],
    ['goes down without its AS', stateChange(6, 1, { subtype: 0, peerAs: 0 }), [B]],
    ['goes down, in an extended record', stateChange(6, 1, { type: 17 }), [B]],
    ['sends a NOTIFICATION', bgp4mp(message(3, [6, 2])), [B]],
    ['is sent a NOTIFICATION', bgp4mp(message(3, [4, 0]), { subtype: 7 }), [B]],
    ['closes a colliding connection', bytes(bgp4mp(message(3, [6, 7])), stateChange(4, 1)), [A, B]],
    ['shares its address with one that goes down', stateChange(6, 1, { peerAs: 7 }), [A, B]],
  ])('follows a peer that %s', async (_, event, left) => {
    expect(await prefixesIn(announce(A), event, announce(B))).toEqual(left);
  });

  it('keeps the routes sent to each peer apart, from each other and from those received', async () => {
    const toOther = { subtype: 7, peer: '192.0.2.2' };
    const sent = [announce(A), announce(A, { subtype: 7 }), announce(A, toOther)];
    expect(await outcomeOf(bytes(...sent, withdraw(A, toOther)))).toEqual({
      prefixes: [A, A],
      warnings: { 'sent-updates': 3 },
    });
    expect(await prefixesIn(...sent, stateChange(6, 1))).toEqual([A]);
  });

  it('restores four-octet AS numbers on a two-octet session', async () => {
    const attributes = bytes(mandatory([1, 23456], u16), attribute(17, segment(2, [70000])));
    expect(await routesIn(bgp4mp(update({ attributes, announced: nlri(A) }), { subtype: 1 }))).toMatchObject([
      { 'as-path': '1 70000' },
    ]);
  });

  it.each([[[0x80, 0, 0]], [[0, 0, 0]], [[0, 1, 1]], [[0, 1, 0]]])(
    'withdraws a VPN route by its distinguisher, with the label field %j',
    async (label) => {
      const vpn = (labels, id) => [96, ...labels, ...u16(0), ...u16(1), ...u32(id), 10];
      const routes = reach(
        1,
        128,
        [...u32(0), ...u32(0), ...ip('192.0.2.7')],
        vpn([0, 1, 1], 1),
        vpn([0, 1, 1], 2),
      );
      const file = [bytes(mandatory(), routes), unreach(1, 128, vpn(label, 1))].map((attributes) =>
        bgp4mp(update({ attributes })),
      );
      expect(await routesIn(bytes(...file, withdraw(A)))).toMatchObject([
        { prefix: A, 'route-distinguisher': '1:2', 'next-hop': '192.0.2.7' },
      ]);
    },
  );

  it('tells of other families, of path identifiers under the wrong subtype and of records without a peer', async () => {
    const file = bytes(
      bgp4mp(update({ attributes: bytes(mandatory(), reach(25, 70, u32(1), [2, 1, 0])) })),
      bgp4mp(update({ attributes: mandatory(), announced: [...u32(1), ...nlri(A), ...u32(2), ...nlri(A)] })),
      bgp4mp(update({ attributes: mandatory(), announced: [0, ...nlri('12.1.2.0/24'), 0] })),
      record(16, 0, u32(0), u16(3), u16(4)),
    );
    expect(await outcomeOf(file)).toEqual({
      prefixes: [A, A, '0.0.0.0/0', '12.1.2.0/24'],
      warnings: { 'other-family': 1, 'unmarked-add-path': 2, 'no-peer': 1 },
    });
  });

  it('may be of the deprecated type BGP', async () => {
    const peer = bytes(u16(64500), ip('192.0.2.1'));
    const sent = (prefix) =>
      record(
        5,
        1,
        peer,
        u16(1),
        u32(1),
        update({ attributes: mandatory([1], u16), announced: nlri(prefix) }).subarray(19),
      );
    expect(
      await prefixesIn(sent(A), record(5, 3, peer, u16(6), u16(1)), record(5, 7, peer), sent(B)),
    ).toEqual([B]);
  });

  it('is held to the limit by the routes that it leaves, and keeps only their attributes', async () => {
    const flaps = bytes(...Array.from({ length: 50 }, (_, med) => announce(A, {}, med)), withdraw(B));
    expect((await tableIn(flaps, { mostRoutes: 1 })).attributeSets).toMatchObject([{ med: 49 }]);
    await expect(tableIn(bytes(flaps, announce(B)), { mostRoutes: 1 })).rejects.toThrow('at most 1 routes');
  });
});

describe('the intake of updates', () => {
  const session = (peer) => ({ neighbor: `192.0.2.${peer}`, neighborAs: 1 });
  const newIntake = () => new RouteIntake(new WarningTally(() => 'here'));

  it('leaves what a plain map does, whenever it settles', () => {
    const step = fc.record({
      kind: fc.constantFrom('announce', 'announce', 'announce', 'withdraw', 'down', 'settle'),
      peer: fc.nat(2),
      scope: fc.constantFrom(undefined, 'other'),
      prefix: fc.constantFrom(A, B, '10.0.0.0/9', 'a00::/8'),
      pathId: fc.nat(1),
    });
    const property = fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
      const intake = newIntake();
      const model = new Map();
      steps.forEach(({ kind, peer, scope, prefix, pathId }, med) => {
        const from = { ...session(peer), scope };
        const destination = { prefix: parseRoutePrefix(prefix), pathId };
        const key = `${scope} ${peer} ${prefix} ${pathId}`;
        if (kind === 'settle') runToEnd(intake.settle(med + 1));
        else if (kind === 'withdraw') {
          intake.withdraw(from, destination);
          model.delete(key);
        } else if (kind === 'down') {
          intake.endSession(from);
          for (const each of model.keys()) if (each.startsWith(`${scope} ${peer} `)) model.delete(each);
        } else {
          intake.announce(
            from,
            destination,
            intake.admit(from, destination, { attributes: { med }, faults: [] }),
          );
          model.set(key, `${prefix} ${from.neighbor} ${med}`);
        }
      });
      runToEnd(intake.settle(99));
      const left = Array.from(intake.finish(), routeToJson).map(
        ({ prefix, neighbor, med }) => `${prefix} ${neighbor} ${med}`,
      );
      expect(left.sort()).toEqual([...model.values()].sort());
    });
    fc.assert(property, { seed: 4271, numRuns: 200 });
  });

  it('holds no more entries however many routes are withdrawn that it never had', () => {
    const intake = newIntake();
    let most = 0;
    for (let word = 1; word < 200_000; word++) {
      intake.withdraw(session(1), { prefix: { family: 4, words: [word], length: 32 } });
      if (intake.isDueToSettle(word)) runToEnd(intake.settle(word));
      most = Math.max(most, intake.entries);
    }
    expect(most).toBeLessThan(70_000);
  });
});
