<!-- The policy of AS 64496 for its customers and transit providers, in the IETF model (RFC 9067).
     Import tags each route: 64496:100 is a customer's, 64496:200 a peer's and 64496:300 a provider's. -->
<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
  <defined-sets>
    <prefix-sets>
      <prefix-set>
        <name>private</name><mode>ipv4</mode>
        <prefixes>
          <prefix-list>
            <ip-prefix>10.0.0.0/8</ip-prefix>
            <mask-length-lower>8</mask-length-lower><mask-length-upper>32</mask-length-upper>
          </prefix-list>
          <prefix-list>
            <ip-prefix>192.168.0.0/16</ip-prefix>
            <mask-length-lower>16</mask-length-lower><mask-length-upper>32</mask-length-upper>
          </prefix-list>
        </prefixes>
      </prefix-set>
      <prefix-set>
        <name>alder</name><mode>ipv4</mode>
        <prefixes>
          <prefix-list>
            <ip-prefix>198.51.100.0/26</ip-prefix>
            <mask-length-lower>26</mask-length-lower><mask-length-upper>28</mask-length-upper>
          </prefix-list>
        </prefixes>
      </prefix-set>
      <prefix-set>
        <name>alder</name><mode>ipv6</mode>
        <prefixes>
          <prefix-list>
            <ip-prefix>2001:db8:ca00::/40</ip-prefix>
            <mask-length-lower>40</mask-length-lower><mask-length-upper>48</mask-length-upper>
          </prefix-list>
        </prefixes>
      </prefix-set>
      <prefix-set>
        <name>birch</name><mode>ipv4</mode>
        <prefixes>
          <prefix-list>
            <ip-prefix>198.51.100.64/26</ip-prefix>
            <mask-length-lower>26</mask-length-lower><mask-length-upper>28</mask-length-upper>
          </prefix-list>
        </prefixes>
      </prefix-set>
      <prefix-set>
        <name>customer-space</name><mode>ipv4</mode>
        <prefixes>
          <prefix-list>
            <ip-prefix>198.51.100.0/24</ip-prefix>
            <mask-length-lower>24</mask-length-lower><mask-length-upper>28</mask-length-upper>
          </prefix-list>
        </prefixes>
      </prefix-set>
      <prefix-set>
        <name>customer-space</name><mode>ipv6</mode>
        <prefixes>
          <prefix-list>
            <ip-prefix>2001:db8:c000::/36</ip-prefix>
            <mask-length-lower>36</mask-length-lower><mask-length-upper>48</mask-length-upper>
          </prefix-list>
        </prefixes>
      </prefix-set>
    </prefix-sets>
    <bgp-defined-sets xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
      <community-sets>
        <community-set><name>backup</name><member>64496:80</member></community-set>
        <community-set><name>from-customer</name><member>64496:100</member></community-set>
        <community-set>
          <name>our-tags</name><member>64496:100</member><member>64496:200</member><member>64496:300</member>
        </community-set>
        <community-set><name>graceful-shutdown</name><member>65535:0</member></community-set>
      </community-sets>
    </bgp-defined-sets>
  </defined-sets>

  <policy-definitions>
    <!-- Comes first in the import chains. No neighbor may set our tags. -->
    <policy-definition>
      <name>sanity</name>
      <statements>
        <statement>
          <name>no-private</name>
          <conditions>
            <match-prefix-set><prefix-set>private</prefix-set></match-prefix-set>
          </conditions>
          <actions><policy-result>reject-route</policy-result></actions>
        </statement>
        <statement>
          <name>scrub</name>
          <actions>
            <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
              <set-community><options>remove</options><community-set-ref>our-tags</community-set-ref></set-community>
            </bgp-actions>
          </actions>
        </statement>
      </statements>
    </policy-definition>

    <!-- Origin validation, against routes/vrps.json. -->
    <policy-definition>
      <name>valid-origin</name>
      <statements>
        <statement>
          <name>no-invalid</name>
          <conditions>
            <match-rpki xmlns="urn:signalbox:signalbox-policy"><state>invalid</state></match-rpki>
          </conditions>
          <actions><policy-result>reject-route</policy-result></actions>
        </statement>
      </statements>
    </policy-definition>

    <!-- A customer may send its own prefixes. Birch pays for low latency, so its routes get the color 100. -->
    <policy-definition>
      <name>customer-in</name>
      <statements>
        <statement>
          <name>prefer</name>
          <actions>
            <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
              <set-local-pref>200</set-local-pref>
              <set-community><options>add</options><communities>64496:100</communities></set-community>
            </bgp-actions>
          </actions>
        </statement>
        <statement>
          <name>backup</name>
          <conditions>
            <bgp-conditions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
              <match-community-set><community-set>backup</community-set></match-community-set>
            </bgp-conditions>
          </conditions>
          <actions>
            <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
              <set-local-pref>80</set-local-pref>
            </bgp-actions>
          </actions>
        </statement>
        <statement>
          <name>alder</name>
          <conditions>
            <match-prefix-set><prefix-set>alder</prefix-set></match-prefix-set>
          </conditions>
          <actions><policy-result>accept-route</policy-result></actions>
        </statement>
        <statement>
          <name>birch</name>
          <conditions>
            <match-prefix-set><prefix-set>birch</prefix-set></match-prefix-set>
          </conditions>
          <actions>
            <policy-result>accept-route</policy-result>
            <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
              <set-ext-community>
                <options>add</options><communities>raw:03:0B:00:00:00:00:00:64</communities>
              </set-ext-community>
            </bgp-actions>
          </actions>
        </statement>
      </statements>
    </policy-definition>

    <!-- A transit provider may send anything but our customers' prefixes. -->
    <policy-definition>
      <name>transit-in</name>
      <statements>
        <statement>
          <name>not-our-own</name>
          <conditions>
            <match-prefix-set><prefix-set>customer-space</prefix-set></match-prefix-set>
          </conditions>
          <actions><policy-result>reject-route</policy-result></actions>
        </statement>
        <statement>
          <name>tag</name>
          <actions>
            <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
              <set-community><options>add</options><communities>64496:300</communities></set-community>
            </bgp-actions>
          </actions>
        </statement>
        <statement>
          <name>draining</name>
          <conditions>
            <bgp-conditions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
              <match-community-set><community-set>graceful-shutdown</community-set></match-community-set>
            </bgp-conditions>
          </conditions>
          <actions>
            <policy-result>accept-route</policy-result>
            <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
              <set-local-pref>0</set-local-pref>
            </bgp-actions>
          </actions>
        </statement>
        <statement>
          <name>the-rest</name>
          <actions>
            <policy-result>accept-route</policy-result>
            <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
              <set-local-pref>100</set-local-pref>
            </bgp-actions>
          </actions>
        </statement>
      </statements>
    </policy-definition>

    <!-- A customer gets every best path. -->
    <policy-definition>
      <name>customer-out</name>
      <statements>
        <statement>
          <name>everything</name>
          <actions><policy-result>accept-route</policy-result></actions>
        </statement>
      </statements>
    </policy-definition>

    <!-- A transit provider gets our own prefixes, and what import has tagged as a customer's. -->
    <policy-definition>
      <name>transit-out</name>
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
