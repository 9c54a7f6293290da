<!--
  The backbone: twelve routers, named after their cities. The server stands for Amsterdam.
  Router n has the address 192.0.2.n and the label 16000 + n, and its neighbors reach it on their label 15000 + n.
  Latencies are in microseconds. The two links to London share a risk.
-->
<networks xmlns="urn:ietf:params:xml:ns:yang:ietf-network" xmlns:sr="urn:signalbox:signalbox-sr">
  <network>
    <network-id>backbone</network-id>
    <sr:headend>ams</sr:headend>

    <node><node-id>ams</node-id><sr:router-id>192.0.2.1</sr:router-id><sr:sid-index>1</sr:sid-index></node>
    <node><node-id>lon</node-id><sr:router-id>192.0.2.2</sr:router-id><sr:sid-index>2</sr:sid-index></node>
    <node><node-id>par</node-id><sr:router-id>192.0.2.3</sr:router-id><sr:sid-index>3</sr:sid-index></node>
    <node><node-id>bru</node-id><sr:router-id>192.0.2.4</sr:router-id><sr:sid-index>4</sr:sid-index></node>
    <node><node-id>fra</node-id><sr:router-id>192.0.2.5</sr:router-id><sr:sid-index>5</sr:sid-index></node>
    <node><node-id>ham</node-id><sr:router-id>192.0.2.6</sr:router-id><sr:sid-index>6</sr:sid-index></node>
    <node><node-id>ber</node-id><sr:router-id>192.0.2.7</sr:router-id><sr:sid-index>7</sr:sid-index></node>
    <node><node-id>prg</node-id><sr:router-id>192.0.2.8</sr:router-id><sr:sid-index>8</sr:sid-index></node>
    <node><node-id>vie</node-id><sr:router-id>192.0.2.9</sr:router-id><sr:sid-index>9</sr:sid-index></node>
    <node><node-id>muc</node-id><sr:router-id>192.0.2.10</sr:router-id><sr:sid-index>10</sr:sid-index></node>
    <node><node-id>zrh</node-id><sr:router-id>192.0.2.11</sr:router-id><sr:sid-index>11</sr:sid-index></node>
    <node><node-id>mil</node-id><sr:router-id>192.0.2.12</sr:router-id><sr:sid-index>12</sr:sid-index></node>

    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>ams-lon</link-id>
      <source><source-node>ams</source-node></source><destination><dest-node>lon</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>2400</sr:latency>
      <sr:adjacency-sid>15002</sr:adjacency-sid><sr:reverse-adjacency-sid>15001</sr:reverse-adjacency-sid>
      <sr:affinity>subsea</sr:affinity><sr:srlg>1</sr:srlg>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>lon-par</link-id>
      <source><source-node>lon</source-node></source><destination><dest-node>par</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>2300</sr:latency>
      <sr:adjacency-sid>15003</sr:adjacency-sid><sr:reverse-adjacency-sid>15002</sr:reverse-adjacency-sid>
      <sr:affinity>subsea</sr:affinity><sr:srlg>1</sr:srlg>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>ams-bru</link-id>
      <source><source-node>ams</source-node></source><destination><dest-node>bru</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>1100</sr:latency>
      <sr:adjacency-sid>15004</sr:adjacency-sid><sr:reverse-adjacency-sid>15001</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>bru-par</link-id>
      <source><source-node>bru</source-node></source><destination><dest-node>par</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>15</sr:igp-metric><sr:latency>1700</sr:latency>
      <sr:adjacency-sid>15003</sr:adjacency-sid><sr:reverse-adjacency-sid>15004</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>ams-fra</link-id>
      <source><source-node>ams</source-node></source><destination><dest-node>fra</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>2400</sr:latency>
      <sr:adjacency-sid>15005</sr:adjacency-sid><sr:reverse-adjacency-sid>15001</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>bru-fra</link-id>
      <source><source-node>bru</source-node></source><destination><dest-node>fra</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>2100</sr:latency>
      <sr:adjacency-sid>15005</sr:adjacency-sid><sr:reverse-adjacency-sid>15004</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>ams-ham</link-id>
      <source><source-node>ams</source-node></source><destination><dest-node>ham</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>2400</sr:latency>
      <sr:adjacency-sid>15006</sr:adjacency-sid><sr:reverse-adjacency-sid>15001</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>ham-ber</link-id>
      <source><source-node>ham</source-node></source><destination><dest-node>ber</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>1700</sr:latency>
      <sr:adjacency-sid>15007</sr:adjacency-sid><sr:reverse-adjacency-sid>15006</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>ber-prg</link-id>
      <source><source-node>ber</source-node></source><destination><dest-node>prg</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>1800</sr:latency>
      <sr:adjacency-sid>15008</sr:adjacency-sid><sr:reverse-adjacency-sid>15007</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>fra-prg</link-id>
      <source><source-node>fra</source-node></source><destination><dest-node>prg</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>20</sr:igp-metric><sr:latency>2700</sr:latency>
      <sr:adjacency-sid>15008</sr:adjacency-sid><sr:reverse-adjacency-sid>15005</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>prg-vie</link-id>
      <source><source-node>prg</source-node></source><destination><dest-node>vie</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>1600</sr:latency>
      <sr:adjacency-sid>15009</sr:adjacency-sid><sr:reverse-adjacency-sid>15008</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>fra-muc</link-id>
      <source><source-node>fra</source-node></source><destination><dest-node>muc</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>2200</sr:latency>
      <sr:adjacency-sid>15010</sr:adjacency-sid><sr:reverse-adjacency-sid>15005</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>muc-vie</link-id>
      <source><source-node>muc</source-node></source><destination><dest-node>vie</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>2400</sr:latency>
      <sr:adjacency-sid>15009</sr:adjacency-sid><sr:reverse-adjacency-sid>15010</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>fra-zrh</link-id>
      <source><source-node>fra</source-node></source><destination><dest-node>zrh</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>2000</sr:latency>
      <sr:adjacency-sid>15011</sr:adjacency-sid><sr:reverse-adjacency-sid>15005</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>par-zrh</link-id>
      <source><source-node>par</source-node></source><destination><dest-node>zrh</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>20</sr:igp-metric><sr:latency>3200</sr:latency>
      <sr:adjacency-sid>15011</sr:adjacency-sid><sr:reverse-adjacency-sid>15003</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>zrh-mil</link-id>
      <source><source-node>zrh</source-node></source><destination><dest-node>mil</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>10</sr:igp-metric><sr:latency>1400</sr:latency>
      <sr:adjacency-sid>15012</sr:adjacency-sid><sr:reverse-adjacency-sid>15011</sr:reverse-adjacency-sid>
    </link>
    <link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
      <link-id>muc-mil</link-id>
      <source><source-node>muc</source-node></source><destination><dest-node>mil</dest-node></destination>
      <sr:bidirectional>true</sr:bidirectional><sr:igp-metric>20</sr:igp-metric><sr:latency>2300</sr:latency>
      <sr:adjacency-sid>15012</sr:adjacency-sid><sr:reverse-adjacency-sid>15010</sr:reverse-adjacency-sid>
    </link>
  </network>
</networks>
