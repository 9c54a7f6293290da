// The model and data that the tests of reading share.
import { moduleText, schemaOf } from '../../support/schema.js';

export const schema = schemaOf(
  `identity traction; identity diesel { base traction; } identity electric { base traction; }
   container depot {
     leaf town { type string; }
     list train {
       key id;
       leaf id { type uint16; }
       leaf traction { type identityref { base traction; } }
       leaf speed { type uint16; default 80; }
       container crew { leaf driver { type string; } leaf guard { type string; } }
       leaf-list stop { type string; ordered-by user; }
       anydata notes;
       notification delayed { leaf minutes { type uint16; } }
     }
     list siding { key "yard number"; leaf yard { type string; } leaf number { type uint8; } leaf full { type empty; } }
     container workshop { presence open; }
   }
   leaf operator { type string; }
   leaf region { type string; }
   notification alarm { leaf severity { type string; default minor; } container place { leaf yard { type string; } } }`,
  moduleText('other', 'container depot { leaf owner { type string; } }', 'o'),
);

export const ONE =
  '<train><id>1</id><traction>t:diesel</traction><crew><driver>ann</driver><guard>bo</guard></crew><stop>york</stop><stop>hull</stop></train>';
export const TWO =
  '<train><id>2</id><traction>t:electric</traction><speed>80</speed><crew><driver>cy</driver></crew></train>';
export const THREE = '<train><id>3</id><speed>120</speed></train>';
export const SIDINGS = [
  '<siding><yard>east</yard><number>1</number><full/></siding>',
  '<siding><yard>east</yard><number>2</number></siding>',
  '<siding><yard>west</yard><number>1</number></siding>',
];
export const INSIDE = `<town>leeds</town>${ONE}${TWO}${THREE}${SIDINGS.join('')}<workshop/>`;
export const OTHER = '<depot><owner>rail co</owner></depot>';

export const data = `<depot xmlns="urn:test">${INSIDE}</depot><operator>north</operator><region>east</region>
  <depot xmlns="urn:other"><owner>rail co</owner></depot>`;
