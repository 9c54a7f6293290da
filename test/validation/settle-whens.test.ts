import { describe, expect, it } from 'vitest';
import { toJson } from '../../yang/json/writer.js';
import { edited, parsed } from '../support/data.js';
import { schemaOf } from '../support/schema.js';

const conditional = (name, when) => `leaf ${name} { when "${when}"; type empty; }`;

function afterSwitchingOff(yang, xml) {
  const schema = schemaOf(`leaf on { type boolean; } ${conditional('a', "../on = 'true'")} ${yang}`);
  return toJson(schema, edited(schema, parsed(schema, `<on>true</on><a/>${xml}`), '<on>false</on>'));
}

describe('a condition is judged after those of the nodes that it reads', () => {
  it('keeps a node that the deletion of another allows', () => {
    const yang = conditional('b', "../on = 'true' or not(../a)");
    expect(afterSwitchingOff(yang, '<b/>')).toEqual({ 'test:on': false, 'test:b': [null] });
  });

  it('keeps it when that deletion is itself the effect of one', () => {
    const yang = conditional('b', '../a') + conditional('c', "../on = 'true' or not(../b)");
    expect(afterSwitchingOff(yang, '<b/><c/>')).toEqual({ 'test:on': false, 'test:c': [null] });
  });

  it('deletes it if its condition is still false', () => {
    const yang = conditional('b', "../on = 'true' and ../a");
    expect(afterSwitchingOff(yang, '<b/>')).toEqual({ 'test:on': false });
  });
});
