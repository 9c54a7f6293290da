<!-- AS 64496 tags routes on import and announces by tag. It must never announce one provider's routes to the other. -->
<config>
  <routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
    <defined-sets>
      <bgp-defined-sets xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
        <community-sets>
          <community-set><name>from-customer</name><member>64496:100</member></community-set>
          <community-set><name>our-tags</name><member>^64496:</member></community-set>
        </community-sets>
      </bgp-defined-sets>
    </defined-sets>
    <policy-definitions>
      <policy-definition>
        <name>scrub</name>
        <statements>
          <statement>
            <name>our-tags</name>
            <actions>
              <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
                <set-community>
                  <options>remove</options><community-set-ref>our-tags</community-set-ref>
                </set-community>
              </bgp-actions>
            </actions>
          </statement>
        </statements>
      </policy-definition>
      <policy-definition>
        <name>from-customer</name>
        <statements>
          <statement>
            <name>tag</name>
            <actions>
              <policy-result>accept-route</policy-result>
              <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
                <set-local-pref>200</set-local-pref>
                <set-community><options>add</options><communities>64496:100</communities></set-community>
              </bgp-actions>
            </actions>
          </statement>
        </statements>
      </policy-definition>
      <policy-definition>
        <name>from-transit-a</name>
        <statements>
          <statement>
            <name>tag</name>
            <actions>
              <policy-result>accept-route</policy-result>
              <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
                <set-community><options>add</options><communities>64496:300</communities></set-community>
              </bgp-actions>
            </actions>
          </statement>
        </statements>
      </policy-definition>
      <policy-definition>
        <name>from-transit-b</name>
        <statements>
          <statement>
            <name>tag</name>
            <actions>
              <policy-result>accept-route</policy-result>
              <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
                <set-community><options>add</options><communities>64496:300</communities></set-community>
              </bgp-actions>
            </actions>
          </statement>
        </statements>
      </policy-definition>
      <policy-definition>
        <name>to-transit</name>
        <statements>
          <statement>
            <name>own</name>
            <conditions>
              <source-protocol xmlns:rt="urn:ietf:params:xml:ns:yang:ietf-routing">rt:static</source-protocol>
            </conditions>
            <actions><policy-result>accept-route</policy-result></actions>
          </statement>
          <statement>
            <name>customers</name>
            <conditions>
              <bgp-conditions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
                <match-community-set><community-set>from-customer</community-set></match-community-set>
              </bgp-conditions>
            </conditions>
            <actions><policy-result>accept-route</policy-result></actions>
          </statement>
        </statements>
      </policy-definition>
    </policy-definitions>
  </routing-policy>

  <ribs xmlns="urn:signalbox:signalbox-policy">
    <rib><name>edge</name><local-as>64496</local-as><originate>192.0.2.0/24</originate></rib>
  </ribs>

  <policy-contexts xmlns="urn:signalbox:signalbox-policy">
    <context>
      <name>customer</name>
      <rib>edge</rib><route-table>edge.jsonl</route-table>
      <neighbor>192.0.2.10</neighbor><peer-as>64500</peer-as>
      <ietf>
        <apply-policy>
          <import-policy>scrub</import-policy><import-policy>from-customer</import-policy>
          <default-export-policy>accept-route</default-export-policy>
        </apply-policy>
      </ietf>
    </context>
    <context>
      <name>transit-a</name>
      <rib>edge</rib><route-table>edge.jsonl</route-table>
      <neighbor>192.0.2.1</neighbor><peer-as>64510</peer-as>
      <ietf>
        <apply-policy>
          <import-policy>scrub</import-policy><import-policy>from-transit-a</import-policy>
          <export-policy>to-transit</export-policy>
        </apply-policy>
      </ietf>
    </context>
    <context>
      <name>transit-b</name>
      <rib>edge</rib><route-table>edge.jsonl</route-table>
      <neighbor>192.0.2.2</neighbor><peer-as>64511</peer-as>
      <ietf>
        <apply-policy>
          <import-policy>scrub</import-policy><import-policy>from-transit-b</import-policy>
          <export-policy>to-transit</export-policy>
        </apply-policy>
      </ietf>
    </context>
  </policy-contexts>

  <interlocks xmlns="urn:signalbox:signalbox-impact">
    <interlock>
      <name>no-leak</name>
      <description>we sell no transit to our providers</description>
      <context>transit-b</context>
      <direction>export</direction>
      <newly-accepted><max-routes>4</max-routes></newly-accepted>
      <must-reject><prefix>0.0.0.0/0</prefix></must-reject>
      <must-accept><prefix>198.51.100.0/24</prefix><or-longer>true</or-longer></must-accept>
    </interlock>
    <interlock>
      <name>steady</name>
      <description>what we announce changes a little at a time, and only we set our tags</description>
      <context>transit-b</context>
      <direction>export</direction>
      <modified><max-routes>2</max-routes></modified>
      <expect>
        <name>scrubbed</name>
        <route>
          <prefix>198.51.100.0/25</prefix><neighbor>192.0.2.10</neighbor>
          <as-path>64500</as-path><community>64496:300</community>
        </route>
        <result>
          <disposition>accept-route</disposition><as-path>64496 64500</as-path><community>64496:100</community>
        </result>
      </expect>
    </interlock>
  </interlocks>
</config>
