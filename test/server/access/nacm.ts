// A model with something of every kind that access control tells apart, and ways to write rules for it.
import { NC } from '../../support/client.js';
import { serve } from '../../support/server.js';
import { done } from '../model.js';

export const NACM = 'urn:ietf:params:xml:ns:yang:ietf-netconf-acm';
export const NOTIFICATIONS = 'urn:ietf:params:xml:ns:netconf:notification:1.0';

export const YANG = `
  import ietf-netconf-acm { prefix nacm; }
  container site {
    leaf name { type string; }
    leaf public { type boolean; }
    leaf banner { when "../public = 'true'"; type string; }
    choice uplink { leaf fibre { type string; } leaf radio { type string; } }
    container vault { nacm:default-deny-all; leaf code { type string; } }
    container licence { nacm:default-deny-write; leaf holder { type string; } }
    list desk {
      key "floor owner";
      unique phone;
      leaf floor { type uint8; }
      leaf owner { type string; }
      leaf phone { type string; }
      leaf pin { type string; }
      must "not(pin = phone)" { error-message "The pin is the phone number."; }
      action ring { output { leaf rung { type boolean; } } }
      action unlock { nacm:default-deny-all; }
      notification called { leaf by { type string; } }
    }
    leaf-list queue { type string; ordered-by user; }
  }
  rpc ping { input { leaf count { type uint8; must ". < 10"; } } }
  rpc wipe { nacm:default-deny-all; }
  rpc emit { input { leaf name { type string; } leaf content { type string; } leaf times { type uint32; default 1; } } }
  notification alarm { leaf level { type uint8; } leaf text { type string; } }
  notification intrusion { nacm:default-deny-all; }`;

const OTHER = `module other { namespace "urn:other"; prefix o; import test { prefix t; }
  augment /t:site { leaf note { type string; } } }`;

export const application = {
  name: 'site',
  modules: [],
  *prepare({ change }) {
    yield;
    return change.cursor.text('test:site/name');
  },
  applied: (_, name) => (name === 'on fire' ? [{ name: 'test:alarm', content: { level: 9 } }] : []),
  rpcs: [
    ...['test:ping', 'test:wipe', '/test:site/desk/unlock'].map((name) => ({
      name,
      run: async () => undefined,
    })),
    { name: '/test:site/desk/ring', run: async () => ({ rung: true }) },
    {
      name: 'test:emit',
      async run(input, { notify }) {
        const notification = { name: input.text('name'), content: JSON.parse(input.text('content')) };
        for (let i = 0; i < input.number('times'); i++) notify(notification);
      },
    },
  ],
};

const leaves = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join('');

export const site = (content) => `<site xmlns="urn:test" xmlns:nc="${NC}">${content}</site>`;
export const desk = (floor, owner, content = '', attributes = '') =>
  `<desk ${attributes}>${leaves({ floor, owner })}${content}</desk>`;
export const nacm = (content) =>
  `<nacm xmlns="${NACM}" xmlns:t="urn:test" xmlns:o="urn:other">${content}</nacm>`;
export const group = (name, ...users) =>
  `<groups><group><name>${name}</name>${users.map((user) => `<user-name>${user}</user-name>`).join('')}</group></groups>`;

const ruleOf =
  (action) =>
  (operations, target = {}) => ({ ...target, 'access-operations': operations, action });
export const permit = ruleOf('permit');
export const deny = ruleOf('deny');

export function ruleList(name, forGroup, rules) {
  const written = rules.map((rule, index) => `<rule>${leaves({ name: `r${index}`, ...rule })}</rule>`);
  return `<rule-list>${leaves({ name, group: forGroup })}${written.join('')}</rule-list>`;
}

export const SITE =
  site(`<name>hq</name><vault><code>1234</code></vault><licence><holder>acme</holder></licence>
  ${desk(1, 'ann', '<phone>11</phone><pin>7001</pin>')}${desk(1, 'bob', '<phone>12</phone><pin>7002</pin>')}
  ${desk(2, 'ann', '<phone>21</phone>')}<note xmlns="urn:other">hello</note>`);

/** A server on which the rules apply to the group "staff", whose one member is ann. */
export async function serveSite(rules = [], { settings = {}, config = SITE, ...options } = {}) {
  const server = await serve({ yang: YANG, otherYang: [OTHER], applications: [application], ...options });
  const admin = await server.connect();
  const access = nacm(leaves(settings) + group('staff', 'ann') + ruleList('main', 'staff', rules));
  await done(admin.edit('running', config + access));
  return { server, admin, ann: await server.connectAs('ann') };
}

/** "ok", or the tags of the errors. */
export const outcome = async (reply) => (await reply).errors.map(({ tag }) => tag).join() || 'ok';

export const siteSeenBy = async (client) => (await client.getConfig('running')).data.site;

export const counter = async (admin, name) => Number((await admin.get(`/nacm/${name}`)).data.nacm[name]);

export const subscribe = (client, parameters = '') =>
  client.rpc(`<create-subscription xmlns="${NOTIFICATIONS}">${parameters}</create-subscription>`);

export const emit = (client, name, content = {}, times = 1) =>
  client.must(
    `<emit xmlns="urn:test">${leaves({ name, content: `<![CDATA[${JSON.stringify(content)}]]>`, times })}</emit>`,
  );

/** The next notification, as `{ [its name]: its content }`. */
export async function nextEvent(client) {
  const { eventTime: _, ...event } = (await client.notification()).body;
  return event;
}

/** All that the stream's log holds for this client. */
export async function replayed(client, parameters = '') {
  const stop = new Date().toISOString();
  await done(
    subscribe(client, `${parameters}<startTime>2000-01-01T00:00:00Z</startTime><stopTime>${stop}</stopTime>`),
  );
  const events = [];
  while (!('notificationComplete' in (events.at(-1) ?? {}))) events.push(await nextEvent(client));
  return events.slice(0, -2);
}
