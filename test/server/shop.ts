// The model that the tests of RESTCONF and gNMI configure, with a node of each kind.
import { gnmi } from '../support/gnmi.js';
import { restconf } from '../support/restconf.js';
import { serve } from '../support/server.js';

const YANG = `
  identity colour; identity red { base colour; }
  container shop {
    leaf name { type string; }
    leaf size { type uint8; default 5; must ". != 13" { error-message "Unlucky."; } }
    leaf balance { type int64; }
    leaf rate { type decimal64 { fraction-digits 8; } }
    leaf logo { type binary; }
    leaf open { type empty; }
    leaf colour { type identityref { base colour; } }
    leaf favourite { type leafref { path "../item/id"; } }
    leaf-list tag { type string; }
    leaf-list queue { type string; ordered-by user; }
    container alarm { presence "It is armed."; leaf code { type string; } }
    list item {
      key id; ordered-by user;
      leaf id { type string; }
      leaf weight { type uint8; }
      container box { leaf label { type string; } }
      leaf sold { config false; type uint32; }
      action restock { input { leaf count { type uint8; mandatory true; } } output { leaf total { type uint8; } } }
    }
    list shelf { key "aisle colour"; leaf aisle { type uint8; } leaf colour { type identityref { base colour; } } leaf note { type string; } }
    anydata extra;
    container till { config false; leaf reads { type uint32; } list sale { leaf price { type uint8; } } }
  }
  rpc ping { input { leaf count { type uint8; } } output { leaf echo { type uint8; } } }
  rpc ring { input { leaf text { type string; } } }
  notification bell { leaf text { type string; } }`;

function createApplication() {
  let reads = 0;
  return {
    name: 'shop',
    modules: [],
    *prepare() {
      yield;
    },
    sources: [
      { parent: '/test:shop/item', children: ['sold'], read: (item) => ({ sold: item.number('weight') }) },
    ],
    providers: [
      {
        parent: '/test:shop',
        children: ['till'],
        read: (shop) =>
          shop.text('name') === 'busy'
            ? { till: { reads: ++reads, sale: [{ price: 1 }, { price: 1 }] } }
            : undefined,
      },
    ],
    rpcs: [
      { name: 'test:ping', run: async (input) => ({ echo: input.number('count') }) },
      {
        name: 'test:ring',
        run: async (input, { notify }) =>
          notify({ name: 'test:bell', content: { text: input.text('text') } }),
      },
      { name: '/test:shop/item/restock', run: async (input) => ({ total: input.number('count') + 1 }) },
    ],
  };
}

export const SHOP = '/data/test:shop';

export const STOCK = {
  name: 'corner',
  tag: ['x', 'y'],
  item: [{ id: 'a', weight: 1, box: { label: 'top' } }, { id: 'b' }],
};

/** A server with all three protocols. `stored()` is the shop in running. */
export async function serveShop({ stock = STOCK, ...options } = {}) {
  const server = await serve({
    yang: YANG,
    applications: [createApplication()],
    httpsPort: 0,
    httpPort: 0,
    gnmiPort: 0,
    ...options,
  });
  const web = restconf(server, { plain: true });
  const { status, text } = await web.send('PUT', SHOP, { 'test:shop': stock });
  if (status >= 300) throw new Error(text);
  return {
    server,
    web,
    grpc: gnmi(server),
    stored: async () => (await web.get(`${SHOP}?content=config`)).json['test:shop'],
    history: async () =>
      (await web.get('/data/signalbox-history:commits')).json['signalbox-history:commits'].commit,
  };
}

/** Gives ann, in the group "staff", these rules. She may write whatever they do not deny. */
export async function restrictAnn({ server, web }, rules) {
  await server.addUser('ann');
  const nacm = {
    'write-default': 'permit',
    groups: { group: [{ name: 'staff', 'user-name': ['ann'] }] },
    'rule-list': [
      {
        name: 'main',
        group: ['staff'],
        rule: rules.map((rule, index) => ({ name: `${index}`, action: 'deny', ...rule })),
      },
    ],
  };
  const { status, text } = await web.send('PUT', '/data/ietf-netconf-acm:nacm', {
    'ietf-netconf-acm:nacm': nacm,
  });
  if (status >= 300) throw new Error(text);
}
