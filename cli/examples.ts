// What `--help` shows below the flags.
import type { Command } from 'commander';

const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  signalbox: ['serve --demo', 'validate policy.xml', 'help serve'],
  serve: [
    'serve --demo',
    'serve --host :: --port 830 --data-dir /var/lib/signalbox',
    'serve --load policy.xml --routes-dir routes --metrics-port 9830',
    'serve --yang-dir yang --module example-system',
  ],
  validate: ['validate policy.xml network.json', 'validate --yang-dir yang --module example-system'],
  convert: [
    'convert policy.xml --to json',
    'convert policy.xml --to xml --model openconfig',
    'convert bgpq4-v4.json bgpq4-v6.json --to xml',
  ],
  evaluate: [
    'evaluate policy.xml --policy customer-in --prefix 192.0.2.0/24',
    'evaluate policy.xml --policy customer-in --routes rib.mrt.gz --json',
  ],
  rib: [
    'rib edge/ --rib main --routes-dir routes',
    'rib edge/ --rib main --routes-dir routes --prefix 192.0.2.0/24',
  ],
  topology: ['topology backbone.graphml --headend Oslo > network.xml'],
  paths: ['paths network.xml sr.xml', 'paths network.xml sr.xml --fail-link pe1-p1 --svg paths.svg'],
  prove: ['prove edge/', 'prove policy.xml interlocks.xml --interlock no-leak --json'],
  equivalent: ['equivalent old/ new/', 'equivalent policy.xml policy.xml --policy in --new-policy in-v2'],
  search: [
    'search policy.xml --policy customer-in --result accept --within 10.0.0.0/8',
    'search edge/ --context transit-b --direction export --from transit-a --result accept',
  ],
  impact: [
    'impact old.xml new.xml --routes-dir routes',
    'impact old/ new/ --markdown',
    'impact old/ new/ --override "Ticket 4711"',
  ],
  user: ['user add alice', 'user list'],
  add: ['user add alice', 'user add alice --key alice.pub'],
  remove: ['user remove alice', 'user remove alice --key lost.pub'],
  token: ['user token alice --label ansible --days 90'],
  passwd: ['user passwd admin', 'user passwd admin < password.txt'],
  list: ['user list --data-dir /var/lib/signalbox --json'],
  backup: ['backup signalbox.backup --data-dir /var/lib/signalbox'],
  recover: ['recover --data-dir /var/lib/signalbox', 'recover --empty'],
  restore: ['restore signalbox.backup --data-dir /var/lib/signalbox'],
};

/** To a command and to all below it. */
export function addExamples(command: Command): void {
  const lines = EXAMPLES[command.name()]?.map((example) => `  signalbox ${example}`);
  if (lines) command.addHelpText('after', ['\nExamples:', ...lines].join('\n'));
  command.commands.forEach(addExamples);
}
