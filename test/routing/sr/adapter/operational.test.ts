import { expect, it } from 'vitest';
import { headend, policyWithList } from '../../../support/headend.js';
import { explicit, LINE, link, network, policy, sr } from '../../../support/sr-xml.js';

const interfaces = (enabled) =>
  `<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces"><interface>
     <name>eth0</name><enabled>${enabled}</enabled>
     <type xmlns:t="urn:ietf:params:xml:ns:yang:iana-if-type">t:ethernetCsmacd</type>
   </interface></interfaces>`;

it('keeps the labels in the order of the stack', async () => {
  const { paths } = await policyWithList(LINE, [16004, 16003]);
  expect(paths[0]['outgoing-sids']).toEqual({ labels: [{ label: 16004 }, { label: 16003 }] });
});

it('shows a repeated label in the ordered stack only', async () => {
  const { paths, ways } = await policyWithList(LINE, [16004, 16003, 16004]);
  expect(ways).toEqual(['r2: 16004 16003 16004']);
  expect(paths[0]['outgoing-sids']).toBeUndefined();
});

it('shows 256 forwarding paths, and says how many more there are', async () => {
  const names = Array.from({ length: 300 }, (_, i) => `list${i}`);
  const each = (value) => Object.fromEntries(names.map((name) => [name, value]));
  const server = await headend(LINE, sr({ lists: each([16004]), policies: [policy([explicit(each(1))])] }));
  const { paths, best } = await server.policy();
  expect([paths.length, best['forwarding-paths']['omitted-paths']]).toEqual([256, 44]);
});

it('names the next hop by its link address or else its router id, and an interface only if it is configured', async () => {
  const addressed = LINE + network([link(1, 2, { tp: 'eth0', 'remote-ipv4-address': '10.1.2.2' })]);
  const way = async (topology) => {
    const [path] = (await policyWithList(topology, [16004])).paths;
    return [path['next-hop-address'], path['outgoing-interface']];
  };
  expect(await way(LINE)).toEqual(['10.0.0.2', undefined]);
  expect(await way(addressed)).toEqual(['10.1.2.2', undefined]);
  expect(await way(addressed + interfaces(true))).toEqual(['10.1.2.2', 'eth0']);
});
