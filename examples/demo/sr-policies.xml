<!-- The SR policies of the headend, Amsterdam. -->
<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing" xmlns:sr="urn:signalbox:signalbox-sr">
  <segment-routing xmlns="urn:ietf:params:xml:ns:yang:ietf-sr-policy">
    <sr-policy>
      <policy-attributes>
        <affinity-map>
          <affinity><name>subsea</name><bit-position>0</bit-position></affinity>
        </affinity-map>
        <segment-lists>
          <!-- The link to Frankfurt, then the shortest path to Milan. -->
          <segment-list>
            <name>through-frankfurt</name>
            <segments>
              <segment>
                <index>1</index><type>segment-type-1</type>
                <segment-types><segment-type-1><sid-value>15005</sid-value></segment-type-1></segment-types>
              </segment>
              <segment>
                <index>2</index><type>segment-type-1</type>
                <segment-types><segment-type-1><sid-value>16012</sid-value></segment-type-1></segment-types>
              </segment>
            </segments>
          </segment-list>
        </segment-lists>
      </policy-attributes>

      <policies>
        <!-- Dynamic: the least latency, which the IGP's shortest path does not have. -->
        <policy>
          <color>100</color><endpoint>192.0.2.9</endpoint><name>vienna-fast</name>
          <candidate-paths>
            <candidate-path>
              <protocol-origin>local</protocol-origin><originator>64496:192.0.2.1</originator>
              <discriminator>1</discriminator>
              <sr:metric-type>latency</sr:metric-type>
            </candidate-path>
          </candidate-paths>
        </policy>

        <!-- Explicit, with a dynamic path to fall back on. -->
        <policy>
          <color>200</color><endpoint>192.0.2.12</endpoint><name>milan</name>
          <candidate-paths>
            <candidate-path>
              <protocol-origin>local</protocol-origin><originator>64496:192.0.2.1</originator>
              <discriminator>1</discriminator><preference>200</preference>
              <segment-lists><segment-list><name-ref>through-frankfurt</name-ref></segment-list></segment-lists>
            </candidate-path>
            <candidate-path>
              <protocol-origin>local</protocol-origin><originator>64496:192.0.2.1</originator>
              <discriminator>2</discriminator><preference>100</preference>
              <sr:metric-type>igp</sr:metric-type>
            </candidate-path>
          </candidate-paths>
        </policy>

        <!-- Dynamic, with a constraint. -->
        <policy>
          <color>300</color><endpoint>192.0.2.3</endpoint><name>paris-by-land</name>
          <candidate-paths>
            <candidate-path>
              <protocol-origin>local</protocol-origin><originator>64496:192.0.2.1</originator>
              <discriminator>1</discriminator>
              <constraints><affinities><exclude-any>subsea</exclude-any></affinities></constraints>
            </candidate-path>
          </candidate-paths>
        </policy>
      </policies>
    </sr-policy>
  </segment-routing>
</routing>
